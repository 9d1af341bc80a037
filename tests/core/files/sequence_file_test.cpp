#include "core/files/sequence_file.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/random.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kCleanFastq = "@a 1\nACGTN\n+\n@+I5#\n@b\n\n+\n\n@c\nGGCC\n+\n+III\n";

class SequenceFile : public testing::Test {
 protected:
  std::vector<Read> reads_of(std::string_view text, SequenceFileOptions options = {}) const {
    std::filesystem::remove(folder_.path("reads"));  // Overwriting would wait for the disk.
    return read_sequences({folder_.write("reads", text)}, options);
  }
  Pool pool_of(std::string_view text) const { return read_pool(folder_.write("pool", text)); }
  std::string gzipped(std::string_view text) const {
    write_file(folder_.path("packed.gz"), text);
    return std::string(as_text(read_bytes(folder_.path("packed.gz"))));
  }
  std::string refusal(std::string_view text, bool as_pool = false) const {
    try {
      return "accepted " + std::to_string(as_pool ? pool_of(text).size() : reads_of(text).size());
    } catch (const DataError& error) {
      return error.what();
    }
  }
  static std::string with_line_ends(std::string_view text, std::string_view ending) {
    std::string changed;
    for (const char letter : text)
      changed += letter == '\n' ? ending : std::string_view(&letter, 1);
    return changed;
  }
  static std::string utf16(std::string_view ascii, bool big_endian) {
    std::string wide;
    for (const char letter : ascii)
      wide += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
    return wide;
  }

  test::ScratchFolder folder_;
  const std::vector<Read> clean_ = {
      {"a 1", "ACGTN", "@+I5#"}, {"b", "", ""}, {"c", "GGCC", "+III"}};
};

TEST_F(SequenceFile, EveryWayOfSavingGivesTheCleanReads) {
  const std::string text(kCleanFastq);
  const std::map<std::string, std::string> variants = {
      {"clean", text},
      {"CRLF", with_line_ends(text, "\r\n")},
      {"CR", with_line_ends(text, "\r")},
      {"CRLF without the last LF", with_line_ends(text, "\r\n").substr(0, text.size() + 11)},
      {"blank lines", "\n" + with_line_ends(text, "\n\n")},
      {"trailing spaces", with_line_ends(text, " \t\n")},
      {"no last newline", text.substr(0, text.size() - 1)},
      {"mark", "\xef\xbb\xbf" + text},
      {"marks of joined files", text.substr(0, 19) + "\xef\xbb\xbf" + text.substr(19)},
      {"UTF-16LE", "\xff\xfe" + utf16(text, false)},
      {"UTF-16BE", "\xfe\xff" + utf16(text, true)},
      {"UTF-16 without a mark", utf16(text, false)},
      {"gzip of UTF-16", gzipped("\xff\xfe" + utf16(text, false))},
      {"joined members", gzipped(text.substr(0, 7)) + gzipped("") + gzipped(text.substr(7))},
      {"padded gzip", gzipped(text) + std::string(9, '\0')},
      {"wrapped, lower case, RNA", "@a 1\nac\nguy\n+a 1\n@\n+I\n5#\n@b\n+\n@c\nGg\ncC\n+\n+I\nII"}};
  for (const auto& [name, variant] : variants) EXPECT_EQ(reads_of(variant), clean_) << name;
}

TEST_F(SequenceFile, FastaAndListsHaveNoQualities) {
  EXPECT_THAT(reads_of("; remark\n>x y\nAC\n\ngt\n>empty\n>z\nS"),
              ElementsAre(Read{"x y", "ACGT"}, Read{"empty"}, Read{"z", "N"}));
  EXPECT_THAT(reads_of("acgt\n\nGGN\n"),
              ElementsAre(Read{"read_1", "ACGT"}, Read{"read_2", "GGN"}));
  EXPECT_TRUE(reads_of("").empty());
  EXPECT_TRUE(reads_of(gzipped("")).empty());
}

TEST_F(SequenceFile, RemarksBeforeTheFirstRecordDoNotMakeASheet) {
  EXPECT_THAT(pool_of(";remark\n\n#another, ACGT\n>x\nACGT\nGGCC\n"), ElementsAre("ACGTGGCC"));
  EXPECT_EQ(reads_of("#remark\r\n" + std::string(kCleanFastq)), clean_);
}

TEST_F(SequenceFile, FaultsAreNamedWithTheirLine) {
  const std::string packed = gzipped(kCleanFastq);
  const std::map<std::string, std::string> faults = {
      {"@a\nAC\n+\nII\n@b\nACGT\n+\nII", "reads:5: the file ends inside this record"},
      {"@a\nAC\n+\nIII\n", "reads:1: the record has 2 bases but 3 qualities"},
      {"@a\nACG\n+\nII\n@next\nA\n+\nI\n", "reads:1: the record has 3 bases but 2 qualities"},
      {"@a\nAC\n@b\nAC\n+\nII\n", "reads:1: the record has no '+' line"},
      {"@a\nAC\n+\nII\nAC\n", "reads:5: a FASTQ record starts with '@'"},
      {"@a\nACG\n+\nI I\n", "reads:4: a space is not a quality"},
      {">a\nACGT\nAC1T\n", "reads:3: '1' at column 3 is not a base"},
      {"Dear all,\nthe reads follow\n", "reads:1: this is not FASTA"},
      {std::string("\x89PNG\r\n\x1a\n\0\0", 10), "reads:1: this is not FASTA"},
      {packed.substr(0, packed.size() - 3), "gzip data is cut off"},
      {packed + "junk at the end", "gzip data is damaged"},
      {"\xff\xfe>", "UTF-16 text is damaged"},
      {"BZh91AY", "bzip2"},
      {"PK\x03\x04", "save the sheet as CSV"},
      {std::string(kMaxReadLengthNt + 1, 'A'), "limit of 10000000"}};
  for (const auto& [text, message] : faults) EXPECT_THAT(refusal(text), HasSubstr(message));
}

TEST_F(SequenceFile, APoolHoldsOnlyACGT) {
  EXPECT_THAT(refusal(">a\nACGT\n>b\nACGS\n", true), HasSubstr("pool:4: 'S' at column 4"));
  EXPECT_THAT(refusal("ACGS\nACGT\n", true), HasSubstr("pool:1: 'S' at column 4"));
  EXPECT_THAT(refusal("ACGTACGTAC-GTACGTACGT\nACGT\n", true), HasSubstr("pool:1: '-'"));
  EXPECT_THAT(refusal(">a\nACGU\n", true), HasSubstr("'U'"));
  EXPECT_THAT(refusal(">a\n>b\nA\n", true), HasSubstr("pool:1: the strand has no bases"));
  EXPECT_THAT(refusal("\n", true), HasSubstr("no strands"));
}

TEST_F(SequenceFile, OrderSheetsGiveTheirSequenceColumn) {
  for (const std::string_view sheet :
       {"Name,Sequence\na,ACGTACGTAC\nb,GGTTCCAAGT\n",
        ("\xef\xbb\xbf\"Pool name\";\"Sequence\"\r\n\"p, "
         "1\";\"acgtacgtac\"\r\n;\r\np;GGTTCCAAGT\r\n"),
        ("Order of May, plate 2; urgent\t\t\n\t\t\nSequenceName\tSequence\tReplication\n"
         "cat\tACG TAC GTA C\t1\n\n\t\t\ntag\tGGTTCCAAGT\t1"),
        "sep=;\nNr;Oligo (5'-3');GC\n1;ACGTACGTAC;0,5\n2;GGTTCCAAGT;0,5\n",
        "Data\nSequence\nACGTACGTAC\nGGTTCCAAGT\n", "Count\nACGTACGTAC\nGGTTCCAAGT\n",
        "A1,ACGTACGTAC\nA2,GGTTCCAAGT\n", "ACGTACGTAC,a\nGGTTCCAAGT,b\n",
        "#1,ACGTACGTAC\n#2,GGTTCCAAGT\n", ";ACGTACGTAC\n;GGTTCCAAGT\n",
        "\"ACGTACGTAC\"\n\"GGTTCCAAGT\"\n", "DNA\nName,Sequence\na,ACGTACGTAC\nb,GGTTCCAAGT\n",
        "CAT,\nName,Sequence\na,ACGTACGTAC\nb,GGTTCCAAGT\n",
        "Barcode,Sequence\nTTTTGGGGCCCCAAAA,ACGTACGTAC\nTTTTGGGGCCCCAAAT,GGTTCCAAGT\n"})
    EXPECT_THAT(pool_of(sheet), ElementsAre("ACGTACGTAC", "GGTTCCAAGT")) << sheet;
}

TEST_F(SequenceFile, AHeadingIsNoStrand) {
  for (const char* sheet : {"Well,Name,Sequence,Scale,GC\n", "Name,Sequence,GC\r\n,,\r\n\r\n"})
    EXPECT_THAT(refusal(sheet, true), HasSubstr("is it the right file?"));
}

TEST_F(SequenceFile, NoRowOfASheetIsLostSilently) {
  EXPECT_THAT(refusal("a,TTTTGGGGCCCCAAAA\nName,Sequence\nb,ACGT\n", true), HasSubstr("pool:2:"));
  EXPECT_THAT(refusal("Name,Sequence\na,ACGT\nb,\n", true), HasSubstr("pool:3: the row has no"));
  EXPECT_THAT(refusal("\nName,Sequence\na,#REF!\nb,ACGT\n", true), HasSubstr("pool:3: '#'"));
  EXPECT_THAT(refusal("a,/5Phos/ACGTACGTACGTACGTACGT\nb,ACGT\n", true), HasSubstr("pool:1: '/'"));
}

TEST_F(SequenceFile, StrandsKeepTheNamesThatTellThemApart) {
  const auto names = [&](std::string_view text) {
    return read_named_pool(folder_.write("pool", text)).names;
  };
  EXPECT_THAT(names(">x one\nAC\n>\nGT\n"), ElementsAre("x", "oligo_000002"));
  EXPECT_THAT(names("Pool,Name,Sequence\np,my a,AC\np,b,GT\n"), ElementsAre("my_a", "b"));
  EXPECT_THAT(names("Pool name,Sequence\np,AC\np,GT\n"),
              ElementsAre("oligo_000001", "oligo_000002"));
}

TEST_F(SequenceFile, Offset64IsConverted) {
  EXPECT_EQ(reads_of("@a\nACG\n+\n;@h\n", {.quality_offset = 64})[0].qualities, "!!I");
  EXPECT_THROW(static_cast<void>(reads_of("@a\nA\n+\n5\n", {.quality_offset = 64})), DataError);
}

TEST_F(SequenceFile, GroupsFollowLinesOfEqualsSigns) {
  std::vector<std::size_t> sizes;
  for (const auto& group :
       read_grouped_sequences(folder_.write("groups", "===\nAC\nGT\n=\n==\nA\n=\n")))
    sizes.push_back(group.size());
  EXPECT_THAT(sizes, ElementsAre(2, 0, 1, 0));
  const auto groups = read_grouped_sequences(folder_.write("groups", "=\n@a\nAC\n+\n==\n"));
  EXPECT_THAT(groups, ElementsAre(ElementsAre(Read{"a", "AC", "=="})));
}

TEST_F(SequenceFile, AFolderGivesItsSequenceFilesInNameOrder) {
  folder_.write("b.gz", ">second\nC\n");
  folder_.write("a", "@first\nA\n+\nI\n");
  folder_.write("md5sum.txt", "d41d8cd98f00b204e9800998ecf8427e  a\n");
  folder_.write("report.xlsx", "PK\x03\x04");
  folder_.write(".hidden", ">hidden\nG\n");
  EXPECT_THAT(read_sequences({folder_.path(), folder_.path("a")}),
              ElementsAre(Read{"first", "A", "I"}, Read{"second", "C"}, Read{"first", "A", "I"}));
  EXPECT_THROW(SequenceReader({folder_.path("a"), folder_.path("missing")}), DataError);
}

TEST_F(SequenceFile, WhatIsWrittenIsReadBack) {
  EXPECT_TRUE(rc::check([&] {
    const auto sequences = *rc::gen::container<std::vector<std::string>>(
        rc::gen::container<std::string>(rc::gen::elementOf(std::string("ACGTN"))));
    std::vector<Read> reads;
    for (const std::string& bases : sequences) {
      const auto quality = rc::gen::elementOf(std::string("!#+=>@I;~"));
      reads.push_back(
          {"r " + bases, bases, *rc::gen::container<std::string>(bases.size(), quality)});
      reads.back().name += '.';
    }
    const std::string path = folder_.path(*rc::gen::arbitrary<bool>() ? "r.gz" : "r");
    OutputFile file(path);
    write_fastq(file, reads);
    file.commit();
    RC_ASSERT(read_sequences({path}) == reads);
  }));
}

TEST_F(SequenceFile, RecordsMayStraddleEveryBuffer) {
  std::string text = ">long\n" + std::string(300'001, 'G') + "\n";
  for (int index = 0; index < 12'000; ++index) text += ">r\r\nACGTACGTACGTACG\r\n";
  const std::vector<Read> reads = reads_of(gzipped("\xff\xfe" + utf16(text, false)));
  ASSERT_EQ(reads.size(), 12'001);
  EXPECT_EQ(reads[0].bases.size(), 300'001);
  EXPECT_EQ(std::ranges::count(reads, Read{"r", "ACGTACGTACGTACG"}), 12'000);
}

TEST_F(SequenceFile, GzipHeadersAndTrailersMayStraddleTheInputBuffer) {
  constexpr std::size_t kInputBufferBytes = 1 << 17;
  std::string member = gzipped(">a\nACGT\n");
  member[3] = 4 + 8 + 16;  // An extra field, as BGZF has, a name and a comment.
  member.insert(10, std::string("\3\0abcname\0note\0", 15));
  for (std::size_t before = 0; before <= member.size() + 9; ++before) {
    const std::string padding(kInputBufferBytes - member.size() - before, '\0');
    ASSERT_EQ(reads_of(member + padding + member + member).size(), 3) << before;
  }
  for (std::size_t kept = 2; kept < member.size(); ++kept)
    EXPECT_THAT(refusal(member + member.substr(0, kept)), HasSubstr("cut off")) << kept;
  member[member.size() - 6] ^= 1;  // In the checksum.
  EXPECT_THAT(refusal(member), HasSubstr("damaged"));
}

TEST_F(SequenceFile, DamageGivesValidReadsOrADataError) {
  Random random({}, "damage");
  for (int round = 0; round < 900; ++round) {
    std::string text = std::array{std::string(kCleanFastq), std::string(">a\nAC\nGT\n>b\nG\n"),
                                  std::string("T\nName;Sequence\n\"a\";ACGT\nb;GG\n")}[round % 3];
    for (int edit = 0; edit < 3; ++edit)
      text[random.below(text.size())] = "\n\r@+>#\";,A \0\xff"[random.below(13)];
    if (!refusal(text).starts_with("accepted")) continue;
    for (const Read& read : reads_of(text)) {
      EXPECT_EQ(read.bases.find_first_not_of("ACGTN"), std::string::npos);
      EXPECT_TRUE(read.qualities.empty() || read.qualities.size() == read.bases.size());
    }
  }
}

// Counts from the description of the example set of Cock et al. 2010 and of Biopython's files.
TEST_F(SequenceFile, ThePublishedExamplesHaveTheirKnownCounts) {
  JDNA_NEEDS_DATA();
  const std::map<std::string, std::pair<std::size_t, std::size_t>> known = {
      {"example", {3, 75}},     {"wrapping", {3, 410}},    {"longreads", {10, 3665}},
      {"misc", {4, 153}},       {"sanger_full", {2, 188}}, {"illumina", {2, 126}},
      {"solexa", {2, 136}},     {"sanger_93", {1, 94}},    {"tricky", {4, 144}},
      {"zero_length", {5, 280}}};
  std::size_t files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(test::data_path("formats/fastq"))) {
    const std::string name = entry.path().filename().string();
    const bool old = name.ends_with("illumina.fastq") || name.ends_with("solexa.fastq");
    const auto reads = read_sequences({entry.path()}, {.quality_offset = old ? 64 : 33});
    std::size_t bases = 0;
    for (const Read& read : reads) bases += read.bases.size();
    for (const auto& [prefix, counts] : known) {
      if (!name.starts_with(prefix)) continue;
      EXPECT_EQ(std::pair(reads.size(), bases), counts) << name;
      ++files;
    }
  }
  EXPECT_EQ(files, 37);
  const auto example = [](const std::string& name, int offset) {
    return read_sequences({test::data_path("formats/fastq/" + name)}, {.quality_offset = offset});
  };
  EXPECT_EQ(example("wrapping_as_illumina.fastq", 64),
            example("wrapping_original_sanger.fastq", 33));
  EXPECT_EQ(example("example_dos.fastq.bgz", 33), example("example.fastq", 33));
}

}  // namespace
}  // namespace jdna
