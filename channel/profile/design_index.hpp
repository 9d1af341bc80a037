#pragma once
#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "channel/profile/aligner.hpp"
#include "core/sequence.hpp"

namespace jdna::channel {

/// A design that shares k-mers with a read.
struct Candidate {
  std::uint32_t design = 0;
  bool reverse = false;
  Band band;          ///< For the read once it is turned forward.
  int shared_nt = 0;  ///< Bases of the design that those k-mers cover.
};

/// Finds the designs that a read may come from. Of equal designs it knows only the first.
class DesignIndex {
 public:
  /// The pool must outlive it.
  explicit DesignIndex(const Pool& pool);

  [[nodiscard]] std::optional<std::uint32_t> find_exact(std::string_view bases) const;

  /// In rising order of cost.
  enum class Kmers { kSomeRare, kRare, kAll };

  /// The few best, best first. `opposite` is the read's reverse complement. Rare k-mers leave out
  /// primers and whatever else many designs have in common.
  [[nodiscard]] std::vector<Candidate> candidates(std::string_view read, std::string_view opposite,
                                                  Kmers kmers) const;

 private:
  struct Entry {
    std::uint32_t design;
    std::uint16_t position;
    std::uint16_t check;  ///< Bits of the k-mer's hash that its bucket does not tell.
  };
  struct Hit;

  template <class Visit>
  void for_each_kmer(std::string_view bases, Visit visit) const;
  void find_hits(std::string_view bases, bool reverse, Kmers kmers, std::vector<Hit>& hits) const;

  std::unordered_map<std::string_view, std::uint32_t> exact_;
  int k_ = 0;
  std::uint64_t kept_of_256_ = 256;  ///< A large pool indexes only so many k-mers, chosen by hash.
  int bucket_bits_ = 0;
  std::uint32_t rare_limit_ = 0;
  std::vector<std::uint32_t> starts_;
  std::vector<Entry> entries_;
};

}  // namespace jdna::channel
