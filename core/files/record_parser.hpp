#pragma once
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/files/line_reader.hpp"
#include "core/files/order_sheet.hpp"
#include "core/sequence.hpp"

namespace jdna {

struct RecordRules {
  int quality_offset = kPhredOffset;
  bool is_pool = false;  ///< Refuses empty records and letters other than ACGT.
};

/// Parses one sequence file, in the format that its first record shows.
class RecordParser {
 public:
  enum class Item { kRead, kGroupStart, kEnd };

  RecordParser(const std::string& path, RecordRules rules);

  /// Before `next`: whether the file is empty or starts as FASTA, FASTQ or a list of sequences.
  [[nodiscard]] bool starts_with_sequences();

  /// Overwrites `read` where it returns `kRead`. Bad content throws DataError.
  Item next(Read& read);

  [[nodiscard]] const std::string& name() const { return lines_.name(); }

 private:
  enum class Format { kUnknown, kFastq, kFasta, kList, kSheet };

  [[nodiscard]] static Format format_of(std::string_view first_line);
  bool next_filled_line(std::string_view& line);
  bool next_record_line(std::string_view& line);
  void parse_fastq(std::string_view header, Read& read);
  void parse_fasta(std::string_view header, Read& read);
  void load_sheet();
  Item next_in_sheet(Read& read);
  void take_unnamed(std::string_view text, std::size_t line, Read& read) const;
  void append_bases(std::string_view text, std::size_t line, std::string& bases) const;
  void check_qualities(std::string& qualities);
  void warn_of_offset_64();
  [[noreturn]] void fail(std::size_t line, std::string_view message) const;

  LineReader lines_;
  RecordRules rules_;
  Format format_ = Format::kUnknown;
  std::size_t records_ = 0;
  std::vector<SheetCell> sheet_;
  bool watching_offset_;
  unsigned char lowest_quality_ = '~';
  unsigned char highest_quality_ = '!';
};

}  // namespace jdna
