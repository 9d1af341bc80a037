#include "codec/jpegdna/strands/strand_prior.hpp"

#include <vector>

#include "codec/jpegdna/strands/strand_format.hpp"
#include "core/sequence.hpp"

namespace jdna::jpegdna {
namespace {

/// A field that holds one of a few words. A prefix of it is the index of a node.
class WordTree {
 public:
  void add(std::string_view word, float weight) {
    std::size_t node = 0;
    nodes_[node].weight += weight;
    for (const char base : word) {
      if (nodes_[node].next[base_code(base)] == 0) {
        nodes_[node].next[base_code(base)] = nodes_.size();
        nodes_.emplace_back();
      }
      node = nodes_[node].next[base_code(base)];
      nodes_[node].weight += weight;
    }
  }

  /// After the last base of a word the state is 0 again.
  [[nodiscard]] std::array<StrandPrior::Step, 4> steps(std::size_t node) const {
    std::array<StrandPrior::Step, 4> steps{};
    for (std::size_t base = 0; base < steps.size(); ++base) {
      const std::size_t child = nodes_[node].next[base];
      if (child == 0) continue;
      const bool ends_word = nodes_[child].next == Node().next;
      steps[base] = {nodes_[child].weight / nodes_[node].weight, {ends_word ? 0 : child}};
    }
    return steps;
  }

 private:
  struct Node {
    std::array<std::size_t, 4> next{};
    float weight = 0;
  };

  std::vector<Node> nodes_ = std::vector<Node>(1);
};

class FramePrior final : public StrandPrior {
 public:
  explicit FramePrior(const CodecSettings& settings)
      : layout_{static_cast<std::size_t>(settings.strand.insert_nt())} {
    // Only the proportions of the weights count: any picture may share the pool, but the one asked
    // for is the likeliest, and most of its strands hold data.
    for (int id = 0; id <= kMaxId; ++id) {
      identifiers_.add(identifier_word(id), id == settings.codec.id.value_or(0) ? kMaxId : 1);
    }
    for (const Kind kind : kKinds) {
      types_.add(tag_of(kind).substr(0, kTypeNt), kind == Kind::kData ? kKinds.size() : 1);
    }
    first_.add(std::string(1, first_sense(settings.strand.primers)), 1);
    last_.add(std::string(1, last_sense(settings.strand.primers)), 1);
    for (const char base : kBases) anything_.add({&base, 1}, 1);
  }

  [[nodiscard]] std::array<Step, 4> extend(const State& state, int position) const override {
    return field_at(static_cast<std::size_t>(position)).steps(state[0]);
  }

  [[nodiscard]] bool accepts(std::string_view strand) const override {
    return strand.size() == layout_.insert_nt && has_right_parity(strand);
  }

 private:
  [[nodiscard]] const WordTree& field_at(std::size_t at) const {
    if (at == 0) return first_;
    if (at + 1 == layout_.insert_nt) return last_;
    if (at >= layout_.identifier_at() && at < layout_.parity_at()) return identifiers_;
    if (at >= layout_.head_at() && at < layout_.head_at() + kTypeNt) return types_;
    return anything_;
  }

  Layout layout_;
  WordTree first_;
  WordTree identifiers_;
  WordTree types_;
  WordTree last_;
  WordTree anything_;
};

}  // namespace

std::unique_ptr<StrandPrior> make_frame_prior(const CodecSettings& settings) {
  return std::make_unique<FramePrior>(settings);
}

}  // namespace jdna::jpegdna
