#include "workflow/pipeline/consensus_file.hpp"

#include <utility>

namespace jdna {

std::vector<StrandEstimate> read_consensus(std::vector<std::string> paths,
                                           SequenceFileOptions options) {
  SequenceReader reader(std::move(paths), options);
  std::vector<StrandEstimate> strands;
  for (Read record; reader.next(record); record = {})
    strands.push_back(from_record(std::move(record)));
  return strands;
}

void write_consensus(OutputFile& file, std::span<const StrandEstimate> strands) {
  constexpr std::size_t kRecordsPerWrite = 4096;
  std::vector<Read> records;
  for (std::size_t index = 0; index < strands.size(); ++index) {
    records.push_back(to_record(strands[index], index + 1));
    if (records.size() == kRecordsPerWrite) write_fastq(file, std::exchange(records, {}));
  }
  write_fastq(file, records);
}

}  // namespace jdna
