#include "codec/helix/pool/shape_vote.hpp"

namespace jdna::helix {
namespace {

// Bits of evidence for a guess at the fields' sizes, where one vote in 32 may be wrong.
constexpr double kAgreementBits = 0.954;
constexpr double kDissentBits = 4;
constexpr double kConvincingBits = 28;

/// The votes on each bit of a pool's description.
class Ballot {
 public:
  explicit Ballot(const WordLayout& layout) : layout_(layout), size_(2 * layout.shape().label_bits) {}

  /// Counts the heads' notes, but gives up once they are plainly random.
  bool count(std::span<const Head> heads) {
    std::size_t votes = 0;
    std::size_t next_look = 8 * size_;
    for (const Head& head : heads) {
      const NoteKey key = layout_.note_key(layout_.label_in(head));
      const std::uint64_t note = layout_.note_in(head) ^ key.mask;
      for (std::size_t bit = 0, at = key.first; bit < layout_.shape().note_bits; ++bit) {
        ++votes_[at][note >> bit & 1];
        if (++at == size_) at = 0;
      }
      votes += layout_.shape().note_bits;
      if (votes < next_look) continue;
      if (100 * dissent() > 28 * votes) return false;
      next_look = 2 * votes;
    }
    return true;
  }

  [[nodiscard]] double evidence_bits() const {
    double bits = 0;
    for (std::size_t at = 0; at < size_; ++at) {
      const auto [fewer, more] = std::minmax(votes_[at][0], votes_[at][1]);
      if (more > 0) bits += kAgreementBits * more - kDissentBits * fewer - 1;
    }
    return bits;
  }

  [[nodiscard]] VotedShape result() const {
    std::uint64_t description = 0;
    bool decided = true;
    for (std::size_t at = 0; at < size_; ++at) {
      description |= std::uint64_t{votes_[at][1] > votes_[at][0]} << at;
      decided = decided && votes_[at][1] != votes_[at][0];
    }
    PoolShape shape = layout_.shape();
    const std::size_t strands = (description & low_ones(shape.label_bits)) + 1;
    shape.data_strands = (description >> shape.label_bits) + 1;
    const bool is_whole = decided && shape.data_strands <= strands &&
                          strands <= std::min(kMaxStrands, kMaxStrandsPerDataStrand * shape.data_strands);
    shape.strands = is_whole ? strands : 0;
    return {shape, is_whole};
  }

 private:
  [[nodiscard]] std::size_t dissent() const {
    std::size_t sum = 0;
    for (std::size_t at = 0; at < size_; ++at) sum += std::min(votes_[at][0], votes_[at][1]);
    return sum;
  }

  const WordLayout& layout_;
  std::size_t size_;
  std::array<std::array<std::uint32_t, 2>, 2 * kMaxLabelBits> votes_{};
};

}  // namespace

std::optional<VotedShape> vote_on_shape(const StrandCode& code, int id, std::span<const Head> heads) {
  std::optional<VotedShape> best;
  double best_bits = kConvincingBits;
  for (const std::size_t note_bits : kNoteSizes) {
    if (static_cast<double>(note_bits * heads.size()) < best_bits) continue;
    for (std::size_t label_bits = 1; label_bits <= kMaxLabelBits; ++label_bits) {
      const WordLayout layout(code, {.id = id, .label_bits = label_bits, .note_bits = note_bits});
      Ballot ballot(layout);
      if (layout.row_bits() == 0 || !ballot.count(heads) || ballot.evidence_bits() < best_bits)
        continue;
      best_bits = ballot.evidence_bits();
      best = ballot.result();
    }
  }
  return best;
}

}  // namespace jdna::helix
