#include <gmock/gmock.h>

#include "codec/sources/picture_encoders.hpp"
#include "tests/codec/jpegdna/jpegdna_test_support.hpp"

namespace jdna::jpegdna {
namespace {

using ::testing::HasSubstr;

constexpr Layout kUsualLayout;
constexpr std::size_t kInPiece = 40;  // A position of a strand that lies in its piece.

class JpegDnaDamage : public ::testing::Test {
 protected:
  void expect_exact(const std::vector<StrandEstimate>& strands) const {
    const Decoded decoded = decode_pool(strands, {});
    EXPECT_TRUE(decoded.complete) << decoded.note;
    EXPECT_TRUE(decoded.image == whole_);
  }

  /// A strand with the right parity, and the offset of one data strand but another's piece.
  [[nodiscard]] std::string impostor() const {
    return frame_body(body_of(pool_[data_]).substr(0, 15) + body_of(pool_[data_ + 9]).substr(15), 0,
                      {});
  }

  const Pool pool_ = pool_of(wavy_picture(192, 160));
  const Image whole_ = decode_strands(pool_).image.value();
  const std::size_t data_ = index_of(pool_, Kind::kData, 20);
  std::vector<StrandEstimate> strands_ = as_estimates(pool_);
};

TEST_F(JpegDnaDamage, OneErrorInEveryBarcodeIsCorrected) {
  std::string body = body_of(pool_[0]);
  for (std::size_t digit = 0; digit < 27; ++digit) {
    body = substituted(body, kTypeNt + digit * kBarcodeNt + digit % kBarcodeNt);
  }
  strands_[0].bases = frame_body(body, 0, {});
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, TheInfoStrandOutlivesAnySubstitutionAndADeletionInItsBarcodes) {
  for (std::size_t at = 0; at < pool_[0].size(); ++at) {
    SCOPED_TRACE(at);
    strands_[0].bases = substituted(pool_[0], at);
    expect_exact(strands_);
  }
  for (const std::size_t at : {5, 33, 150, 190}) {
    strands_[0].bases = std::string(pool_[0]).erase(at, 1);
    expect_exact(strands_);
  }
}

TEST_F(JpegDnaDamage, AnErrorOutsideThePieceCostsNothing) {
  for (std::size_t at = kUsualLayout.identifier_at(); at < kUsualLayout.head_at() + kTypeNt; ++at) {
    SCOPED_TRACE(at);
    strands_[data_].bases = substituted(pool_[data_], at);
    expect_exact(strands_);
  }
}

TEST_F(JpegDnaDamage, AStrandWithAnErrorInItsOffsetFindsItsPlace) {
  for (std::size_t at = 0; at < kUsualOffsetNt; ++at) {
    strands_[data_].bases = substituted(pool_[data_], kUsualLayout.head_at() + kTypeNt + at);
    EXPECT_TRUE(decode_pool(strands_, {}).image == whole_) << at;
  }
}

TEST_F(JpegDnaDamage, RightParityBeatsMoreReads) {
  strands_.push_back({.bases = substituted(impostor(), kInPiece), .reads = 50});
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, ReadsAndConfidenceDecideAmongRivalsWithRightParity) {
  strands_.push_back({.bases = impostor(), .reads = 3});
  EXPECT_FALSE(decode_pool(strands_, {}).complete);
  strands_.back().confidence = 0.2;
  expect_exact(strands_);
  strands_.back().confidence = 1;
  strands_.insert(strands_.end(), 3, {.bases = reverse_complement(pool_[data_])});
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, ARunnerUpWithRightParityStandsIn) {
  strands_[data_] = {.bases = substituted(pool_[data_], kInPiece),
                     .alternatives = {substituted(pool_[data_], 3), pool_[data_]}};
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, ParityMendsAnUnknownBaseOrOneOfLowQuality) {
  strands_[data_ + 1].bases[kInPiece] = 'N';
  strands_[data_] = {substituted(pool_[data_], kInPiece), std::string(200, 'I')};
  EXPECT_FALSE(decode_pool(strands_, {}).complete);
  strands_[data_].qualities[kInPiece] = '$';
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, ReadsWithoutAConsensusOutvoteTheirErrors) {
  strands_[data_].bases = substituted(pool_[data_], 10);
  for (const std::size_t at : {20, 30}) strands_.push_back({substituted(pool_[data_], at)});
  expect_exact(strands_);
}

TEST_F(JpegDnaDamage, ACountStrandIsRepairedByWhatTheStreamHolds) {
  const std::size_t counts = index_of(pool_, Kind::kAcCounts);
  for (const std::size_t at : {143, 147, 151, 160}) {
    strands_[counts].bases = substituted(pool_[counts], at);
    expect_exact(strands_);
    strands_[counts].bases = std::string(pool_[counts]).erase(at, 1);
    expect_exact(strands_);
  }
}

TEST_F(JpegDnaDamage, ALostStrandOfZeroCountsCostsNothing) {
  expect_exact(as_estimates(without(pool_, index_of(pool_, Kind::kAcCounts, 17))));
}

TEST_F(JpegDnaDamage, LostCountsAreWorkedOutButNotVouchedFor) {
  const Decoded decoded = decode_strands(without(pool_, index_of(pool_, Kind::kDcCounts)));
  EXPECT_FALSE(decoded.complete);
  EXPECT_THAT(decoded.note, HasSubstr("guessed"));
  EXPECT_TRUE(decoded.image == whole_);
}

TEST_F(JpegDnaDamage, FailureNamesItsCause) {
  const auto cause = [](const Pool& pool) {
    const Decoded decoded = decode_strands(pool);
    EXPECT_FALSE(decoded.image || decoded.complete);
    return decoded.note;
  };
  const auto data = pool_.begin() + index_of(pool_, Kind::kData);
  EXPECT_THAT(cause(without(pool_, 0)), HasSubstr("info strand is missing"));
  EXPECT_THAT(cause({pool_.begin(), data}), HasSubstr("0 data strands are too few"));
  Pool no_counts(data, pool_.end());
  no_counts.push_back(pool_[0]);
  EXPECT_THAT(cause(no_counts), HasSubstr("count strands are missing"));
}

TEST(JpegDnaLoss, OfAnyOneDataStrandStaysLocal) {
  // With whole blocks only, the counts tell where each plane ends; in the other cases nothing does.
  for (const auto& [width, frequencies] : {std::pair(192, kFrequenciesOfImage),
                                           {189, kFrequenciesOfImage},
                                           {192, kDefaultFrequencies}}) {
    const Pool pool = pool_of(wavy_picture(width, 160, 3, 40),
                              {.codec = {.quality = 0.5, .jpegdna = {.frequencies = frequencies}}});
    const Image whole = decode_strands(pool).image.value();
    for (std::size_t lost = index_of(pool, Kind::kData); lost < pool.size(); lost += 7) {
      const Decoded decoded = decode_strands(without(pool, lost));
      EXPECT_FALSE(decoded.complete);
      EXPECT_THAT(decoded.note, HasSubstr(lost + 1 < pool.size() ? "1 missing" : "missing"));
      // Two of the twenty rows of blocks.
      EXPECT_LT(share_changed(whole, decoded.image.value()), 0.1) << width << " " << lost;
    }
  }
}

TEST_F(JpegDnaDamage, AnErrorInADataStrandStaysLocal) {
  for (std::size_t hit = index_of(pool_, Kind::kData); hit + 1 < pool_.size(); hit += 5) {
    for (const std::string& damaged :
         {substituted(pool_[hit], kInPiece), std::string(pool_[hit]).erase(kInPiece, 1),
          std::string(pool_[hit]).insert(170, "C")}) {
      strands_[hit].bases = damaged;
      const Decoded decoded = decode_pool(strands_, {});
      EXPECT_FALSE(decoded.complete);
      EXPECT_LT(share_changed(whole_, decoded.image.value()), 0.1) << hit;
    }
    strands_[hit].bases = pool_[hit];
  }
}

TEST(JpegDnaChecksum, ShowsAnErrorThatParityMisses) {
  const Pool pool = pool_of(wavy_picture(64, 64), {.strand = {120}});
  const std::size_t hit = index_of(pool, Kind::kData, 1);
  for (std::size_t at = 15; at < 60; ++at) {
    Pool damaged = pool;
    damaged[hit] = frame_body(substituted(body_of(pool[hit]), at), 0, {});
    EXPECT_FALSE(decode_strands(damaged).complete) << at;
  }
}

TEST(JpegDnaMutations, NeverCrashAndNeverDependOnTheOrderOfStrands) {
  const Image image = wavy_picture(45, 37);
  const std::array pools = {
      pool_of(image), pool_of(image, {.strand = {100}}),
      pool_of(image, {.codec = {.jpegdna = {.frequencies = kDefaultFrequencies}}}),
      encode({.file = make_jpeg(image, 80)}, {.codec = {.name = "jpegdna-transcode"}}).strands};
  Random random(Seed{}, "jpegdna mutations");
  for (std::size_t round = 0; round < 60; ++round) {
    const double share = 0.3 * random.uniform() * random.uniform();
    Pool pool;
    for (std::string strand : pools[round % pools.size()]) {
      while (random.chance(share)) {
        const std::size_t at = random.below(strand.size());
        strand.replace(at, random.below(3), random.below(3), "ACGTN"[random.below(5)]);
      }
      if (random.chance(share)) pool.push_back(substituted(strand, random.below(strand.size())));
      if (!random.chance(share / 2)) pool.push_back(strand);
    }
    const Decoded decoded = decode_strands(pool);
    EXPECT_TRUE(decoded.complete || !decoded.note.empty());
    random.shuffle(pool);
    for (std::string& strand : pool) strand = reverse_complement(strand);
    const Decoded again = decode_strands(pool);
    EXPECT_TRUE(again.image == decoded.image && again.file == decoded.file) << round;
  }
}

}  // namespace
}  // namespace jdna::jpegdna
