#include "workflow/run/kept_files.hpp"

#include "core/files/sequence_file.hpp"
#include "core/images/image_file.hpp"
#include "workflow/pipeline/consensus_file.hpp"
#include "workflow/results/folder_claim.hpp"

namespace jdna {
namespace {

void keep_reads(const std::string& path, const std::vector<Read>* reads) {
  if (reads == nullptr) return;
  OutputFile file(path);
  write_fastq(file, *reads);
  file.commit();
}

}  // namespace

void keep_point(const std::string& folder, const std::string& config, const Pool* pool,
                const Passage& passage) {
  make_folder(folder);
  write_file(folder + "/config.yaml", config);
  if (pool != nullptr) write_pool(folder + "/pool.fasta", *pool);
  keep_reads(folder + "/reads.fastq.gz", passage.reads());
  keep_reads(folder + "/mates.fastq.gz", passage.mates());
  keep_reads(folder + "/selected.fastq.gz", passage.selected());
  if (const std::vector<StrandEstimate>* strands = passage.strands()) {
    OutputFile file(folder + "/consensus.fastq");
    write_consensus(file, *strands);
    file.commit();
  }
  const Decoded* decoded = passage.decoded();
  if (decoded == nullptr) return;
  if (decoded->image) {
    write_image(folder + "/decoded.png", *decoded->image);
  } else if (decoded->file) {
    write_file(folder + "/decoded.bin", as_text(*decoded->file));
  }
}

}  // namespace jdna
