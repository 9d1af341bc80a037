#include "codec/jpegdna/recovery/count_recovery.hpp"

#include <cmath>
#include <set>

#include "codec/jpegdna/frequencies.hpp"
#include "core/random.hpp"

namespace jdna::jpegdna {
namespace {

constexpr std::size_t kSampleNt = 12'000;
constexpr std::size_t kMostCodesTried = 250;
constexpr int kMostProposals = 1500;
constexpr int kRecounts = 4;
/// With more unknown counts than this a search is hopeless, and is not begun.
constexpr std::size_t kMostUnknownCounts = 64;
constexpr double kFaultCostNt = 40;
/// A code with more faults than one in so many nucleotides would paint noise.
constexpr std::size_t kUsableNtPerFault = 600;

/// Unknown counts as the general tables have them, scaled to the nearest known ones.
SymbolCounts with_first_guesses(const ReceivedCounts& received, SymbolCounts counts,
                                std::size_t blocks) {
  const SymbolCounts general = built_in_frequencies().gray;
  double general_blocks = 0;
  for (const std::uint64_t count : general.dc) general_blocks += static_cast<double>(count);
  for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
    if (!received.unknown[symbol] || count_at(counts, symbol) != 0) continue;
    double known = 0;
    double expected = 0;
    const bool has_run = symbol >= kDcSymbols && symbol - kDcSymbols < kZeroRunSymbol;
    for (std::size_t other = (symbol - kDcSymbols) % kCategoriesPerRun;
         has_run && other < kZeroRunSymbol; other += kCategoriesPerRun) {
      if (received.doubtful[kDcSymbols + other]) continue;
      const double distance = static_cast<double>(kDcSymbols + other) - static_cast<double>(symbol);
      const double weight =
          1 / (distance * distance * distance * distance * static_cast<double>(general.ac[other]));
      known += weight * static_cast<double>(counts.ac[other]);
      expected += weight * static_cast<double>(general.ac[other]);
    }
    const double scale =
        expected > 0 ? known / expected : static_cast<double>(blocks) / general_blocks;
    count_at(counts, symbol) =
        static_cast<std::uint64_t>(scale * static_cast<double>(count_at(general, symbol)));
  }
  return counts;
}

struct Trial {
  SymbolCounts counts;
  SymbolCounts recounted;  ///< With the doubtful ones as this code finds them in the stream.
  double cost = INFINITY;
  std::size_t faults = 0;
  std::size_t read_nt = 0;
};

class CountSearch {
 public:
  CountSearch(const ReceivedCounts& received, const Content& stream, const ScanRange& range,
              BlockSyntax syntax)
      : received_(received), stream_(stream), range_(range), syntax_(syntax) {}

  /// Keeps `counts` if they are the best so far. A code that was tried before is passed over.
  void offer(const SymbolCounts& counts) {
    const CoefficientCoder coder(counts, syntax_);
    if (!tried_.insert(code_hash(coder)).second) return;
    const Trial trial = test(counts, coder);
    if (trial.cost < best_.cost) best_ = trial;
  }

  /// Varies the doubtful counts of the best guess, one or all, until the stream reads cleanly.
  void climb() {
    std::vector<std::size_t> doubtful;
    for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
      if (received_.doubtful[symbol]) doubtful.push_back(symbol);
    }
    Random random(Seed{}, "jpegdna count search");
    for (int proposal = 0;
         proposal < kMostProposals && best_.faults > 0 && tried_.size() < kMostCodesTried;
         ++proposal) {
      SymbolCounts counts = random.chance(0.2) ? best_.recounted : best_.counts;
      const double spread = 1 + 3 * random.uniform() * random.uniform();
      const double share = random.uniform();
      for (const std::size_t symbol : doubtful) {
        if (!random.chance(share)) continue;
        const double factor = std::lerp(1.0, spread, random.uniform());
        const double count = static_cast<double>(count_at(counts, symbol)) + 0.4;
        count_at(counts, symbol) = static_cast<std::uint64_t>(
            std::min(random.chance(0.5) ? count * factor : count / factor, 1e12));
      }
      offer(counts);
    }
  }

  void recount() {
    for (int round = 0; round < kRecounts; ++round) offer(SymbolCounts(best_.recounted));
  }

  [[nodiscard]] const Trial& best() const { return best_; }

 private:
  static std::uint64_t code_hash(const CoefficientCoder& coder) {
    std::uint64_t hash = 0;
    for (const std::string& word : coder.dc().words()) hash = hash_text(word, hash);
    for (const std::string& word : coder.ac().words()) hash = hash_text(word, hash);
    return hash;
  }

  [[nodiscard]] Trial test(const SymbolCounts& counts, const CoefficientCoder& coder) const {
    const BlockScan scan = scan_blocks(stream_, coder, range_);
    Trial trial{counts, counts, 0, scan.unexplained_faults};
    for (const ScannedBlock& block : scan.blocks) trial.read_nt += block.end - block.begin;

    double known = 1;
    double known_seen = 1;
    for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
      if (received_.doubtful[symbol]) continue;
      known += static_cast<double>(count_at(counts, symbol));
      known_seen += static_cast<double>(count_at(scan.symbols, symbol));
    }
    for (std::size_t symbol = 0; symbol < kPlaneSymbols; ++symbol) {
      const auto seen = static_cast<double>(count_at(scan.symbols, symbol));
      if (received_.doubtful[symbol]) {
        count_at(trial.recounted, symbol) =
            static_cast<std::uint64_t>(std::llround(seen * known / known_seen));
      } else {
        const auto count = static_cast<double>(count_at(counts, symbol));
        trial.cost += std::abs(seen - count * known_seen / known);
      }
    }
    trial.cost += kFaultCostNt * static_cast<double>(trial.faults);
    trial.cost -= static_cast<double>(trial.read_nt);
    return trial;
  }

  const ReceivedCounts& received_;
  const Content& stream_;
  ScanRange range_;
  BlockSyntax syntax_;
  std::set<std::uint64_t> tried_;
  Trial best_;
};

}  // namespace

std::optional<SymbolCounts> recover_counts(const ReceivedCounts& received, const Content& stream,
                                           ScanRange range, std::size_t counted_blocks,
                                           BlockSyntax syntax) {
  if (received.unknown.count() > kMostUnknownCounts) return std::nullopt;
  const SymbolCounts guess = with_first_guesses(received, received.counts, counted_blocks);
  const std::size_t guessed_nt = CoefficientCoder(guess, syntax).stream_nt(guess);

  ScanRange sample = range;
  sample.end = range.begin + std::min(kSampleNt, guessed_nt * 3 / 4);
  CountSearch search(received, stream, sample, syntax);
  search.offer(guess);
  for (const SymbolCounts& repair : received.repairs) {
    search.offer(with_first_guesses(received, repair, counted_blocks));
  }
  search.recount();
  search.climb();
  const Trial& found = search.best();
  if (found.read_nt == 0 || found.faults * kUsableNtPerFault > found.read_nt) return std::nullopt;

  // The words of rare symbols come right only once the whole plane has been counted.
  range.end = range.begin + CoefficientCoder(found.counts, syntax).stream_nt(found.recounted);
  CountSearch whole(received, stream, range, syntax);
  whole.offer(found.counts);
  whole.recount();
  return whole.best().counts;
}

}  // namespace jdna::jpegdna
