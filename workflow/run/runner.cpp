#include "workflow/run/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/files/csv.hpp"
#include "core/log.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "workflow/output/progress.hpp"
#include "workflow/pipeline/passage.hpp"
#include "workflow/report/report.hpp"
#include "workflow/results/journal.hpp"
#include "workflow/run/kept_files.hpp"
#include "workflow/run/schedule.hpp"
#include "workflow/sweep/picture_files.hpp"
#include "workflow/sweep/plan_yaml.hpp"

namespace jdna {
namespace {

constexpr std::uint64_t kMaxPreviews = 200;

std::vector<std::string> followed_by(std::vector<std::string> first,
                                     const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

TableLines table_headers(const Plan& plan) {
  std::vector<std::string> timings{"point"};
  for (const std::string_view stage : kStageNames) timings.push_back(fmt::format("{}_s", stage));
  return {"point,name,count\n", csv_line(timings),
          csv_line(followed_by(point_columns(plan), outcome_columns()))};
}

TableLines table_lines(const Plan& plan, const Point& point, const Outcome& outcome) {
  std::string counts;
  for (const Count& loss : outcome.losses)
    counts += fmt::format("{},{},{}\n", point.id, loss.name, loss.count);
  std::string timings = point.id;
  for (const double seconds : outcome.seconds) timings += fmt::format(",{:.6f}", seconds);
  return {counts, timings + '\n',
          csv_line(followed_by(point_cells(plan, point), outcome_cells(outcome)))};
}

// Threads take encodings one by one, input after input, and within one its passages. So memory
// follows the threads, and a thread with nothing left to take helps with another's passages.
class Runner {
 public:
  Runner(const Plan& plan, const RunOptions& options, const std::string& folder)
      : plan_(plan),
        options_(options),
        folder_(folder),
        journal_(folder, plan.rows),
        originals_(2) {}

  void run() {
    std::uint64_t total = 0;
    std::uint64_t left = 0;
    for (std::uint64_t row = 0; row < plan_.rows; ++row) {
      total += is_ours(row) ? 1 : 0;
      left += is_wanted(row) ? 1 : 0;
    }
    if (left < total) log_info(fmt::format("Going on after {} finished points", total - left));
    const auto encodings = shared_encodings(plan_);
    progress_.emplace("points", total, total - left);
    parallel_queue(plan_.inputs.size() * encodings.size(), [&](std::size_t job) {
      const std::size_t input = job / encodings.size();
      if (!stopped_) run_encoding(EncodingJob(encodings[job % encodings.size()], input), input);
    });
    progress_.reset();
    journal_.finish(table_headers(plan_));
  }

 private:
  [[nodiscard]] bool is_ours(std::uint64_t row) const {
    return shard_of_row(row, options_.shard.count) == options_.shard.number;
  }
  [[nodiscard]] bool is_wanted(std::uint64_t row) const {
    return is_ours(row) && !journal_.has(row);
  }

  [[nodiscard]] std::optional<std::uint64_t> first_wanted_row(const EncodingJob& job) const {
    for (std::uint64_t passage = 0; passage < job.passages(); ++passage) {
      for (const ScheduledRow& scheduled : job.rows_of(passage)) {
        if (is_wanted(scheduled.row)) return scheduled.row;
      }
    }
    return std::nullopt;
  }

  std::shared_ptr<Original> load_original(std::size_t input) {
    return originals_.get(input, [&] {
      auto original = std::make_shared<Original>(plan_.inputs[input].path);
      if (original->image() != nullptr && input < kMaxPreviews)
        write_preview(folder_, plan_.inputs[input].hash, *original->image());
      return original;
    });
  }

  void run_encoding(const EncodingJob& job, std::size_t input) {
    const std::optional<std::uint64_t> first = first_wanted_row(job);
    if (!first) return;
    const std::shared_ptr<Original> original = load_original(input);
    const StoredPool pool = store(*original, point_at(plan_, *first).settings, options_.route);
    if (!pool.failure.empty() && failures_logged_++ < 10) log_warning(pool.failure);
    parallel_queue(job.passages(), [&](std::size_t passage) {
      try {
        if (!stopped_) run_passage(job.rows_of(passage), *original, pool, *first);
      } catch (...) {
        stopped_ = true;
        throw;
      }
    });
  }

  void run_passage(const std::vector<ScheduledRow>& rows, Original& original,
                   const StoredPool& pool, std::uint64_t row_that_encoded) {
    Passage passage(original, pool, options_.route, options_.keep || rows.size() > 1);
    Stage changed = Stage::kChannel;
    for (const ScheduledRow& scheduled : rows) {
      changed = std::min(changed, scheduled.changed);
      if (!is_wanted(scheduled.row)) continue;
      const Point point = point_at(plan_, scheduled.row);
      Outcome outcome = passage.run(point.settings, std::exchange(changed, Stage::kMetrics));
      if (point.row == row_that_encoded)
        outcome.seconds[stage_index(Stage::kEncode)] = pool.seconds;
      write_files(point, pool, passage);
      const TableLines lines = table_lines(plan_, point, outcome);
      journal_.add(point.row, lines);
      log_detail(trim(lines.back()));
      progress_->advance();
    }
  }

  void write_files(const Point& point, const StoredPool& pool, const Passage& passage) const {
    if (options_.keep) {
      const bool has_pool = options_.route.first <= Stage::kChannel && pool.failure.empty();
      keep_point(fmt::format("{}/points/{}", folder_, point.id), point_yaml(plan_, point),
                 has_pool ? &pool.strands : nullptr, passage);
    }
    const Decoded* decoded = passage.decoded();
    if (decoded != nullptr && decoded->image && gets_preview(point))
      write_preview(folder_, point.id, *decoded->image);
  }

  // One row from each stretch of the run, decided by the row alone so that shards agree.
  [[nodiscard]] bool gets_preview(const Point& point) const {
    const std::uint64_t stretch = (plan_.rows + kMaxPreviews - 1) / kMaxPreviews;
    return point.row % stretch == mix64(point.row / stretch) % stretch;
  }

  const Plan& plan_;
  const RunOptions& options_;
  const std::string& folder_;
  Journal journal_;
  OnceCache<Original> originals_;
  std::optional<Progress> progress_;
  std::atomic<bool> stopped_ = false;
  std::atomic<int> failures_logged_ = 0;
};

}  // namespace

void refuse_only_damaged_pictures(const Plan& plan) {
  std::optional<Source> first;
  for (const InputFacts& input : plan.inputs) {
    if (!format_of_suffix(input.path)) return;
    Source source = load_source(input.path);
    if (source.image) return;
    if (!first) first = std::move(source);
  }
  // A codec that stores bytes may still want the file, and then this does not throw.
  static_cast<void>(encode(*first, point_at(plan, 0).settings.codec_settings()));
}

void run_plan(const Plan& plan, const RunOptions& options, const std::string& folder) {
  Runner(plan, options, folder).run();
}

}  // namespace jdna
