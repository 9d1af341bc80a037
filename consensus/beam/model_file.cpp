#include "consensus/beam/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <span>
#include <vector>

#include "core/error.hpp"
#include "core/files/input_file.hpp"

namespace jdna::beam {
namespace {

using ModelJson = nlohmann::json;

constexpr std::string_view kModelFormat = "jdna-consensus-model";
constexpr int kModelVersion = 1;
constexpr std::size_t kMaxModelBytes = 32 << 20;
constexpr std::size_t kMaxFactors = 12;
constexpr int kMaxNeighbours = 6;
constexpr int kMaxNesting = 8;
constexpr std::array<const char*, 4> kShapeNames = {"neighbours", "zone", "run", "flanked_run"};
constexpr ByState<const char*> kStateFields = {"after_match", "after_wrong_base", "after_deletion"};

struct Bounds {
  double min;
  double max;
};
constexpr Bounds kRateBounds = {1e-9, 0.45};
constexpr Bounds kShareBounds = {1e-9, 1};
constexpr Bounds kFactorBounds = {1e-15, 1e7};

std::string format_numbers(std::span<const float> numbers) {
  std::string text;
  for (const float number : numbers) text += fmt::format("{}{}", text.empty() ? "[" : ", ", number);
  return text + "]";
}

template <class Rows>
std::string format_rows(const Rows& rows, std::size_t columns) {
  std::string text;
  for (const auto& row : rows)
    text += (text.empty() ? "[\n      " : ",\n      ") + format_numbers({row.data(), columns});
  return text + "]";
}

std::string format_factors(const ErrorModel& model, std::size_t state) {
  std::string text;
  for (const Factor& factor : model.factors[state]) {
    text += fmt::format(R"({}{{"shape": "{}", "before": {}, "after": {}, "table": {}}})",
                        text.empty() ? "" : ",\n    ",
                        kShapeNames[static_cast<std::size_t>(factor.window.shape)],
                        factor.window.before, factor.window.after,
                        format_rows(factor.table, model.classes * kSlots));
  }
  return fmt::format(",\n    \"{}\": [{}]", kStateFields[state], text);
}

std::string format_model(const ErrorModel& model) {
  std::string text =
      fmt::format(R"({{
    "rates": {},
    "classes": {},
    "second_class_share": {},
    "start": {},
    "start_bases": {},
    "end": {},
    "end_bases": {},
    "quality": {})",
                  format_numbers(model.rates), model.classes, model.second_class_share,
                  format_numbers(model.start.lengths), format_rows(model.start.bases, 4),
                  format_numbers(model.end.lengths), format_rows(model.end.bases, 4),
                  format_rows(model.quality, kKinds));
  for (std::size_t state = 0; state < kStates; ++state) text += format_factors(model, state);
  return text + "\n  }";
}

/// A value in the file, with the way to it for messages.
class ModelField {
 public:
  ModelField(const ModelJson& value, std::string_view file, std::string path)
      : value_(value), file_(file), path_(std::move(path)) {}

  [[noreturn]] void refuse(std::string_view fault) const {
    throw DataError(fmt::format("{}: {} {}; make the file again with consensus.save_model", file_,
                                path_, fault));
  }

  [[nodiscard]] bool has(const char* name) const { return value_.contains(name); }

  ModelField operator[](const char* name) const {
    const std::string path = path_.empty() ? name : path_ + "." + name;
    if (!has(name)) ModelField(value_, file_, path).refuse("is missing");
    return {value_[name], file_, path};
  }

  [[nodiscard]] std::vector<ModelField> items(std::size_t min, std::size_t max) const {
    if (!value_.is_array() || value_.size() < min || value_.size() > max) {
      refuse(min == max ? fmt::format("is not a list of {}", min)
                        : fmt::format("is not a list of {} to {}", min, max));
    }
    std::vector<ModelField> items;
    for (const ModelJson& item : value_)
      items.emplace_back(item, file_, fmt::format("{}[{}]", path_, items.size()));
    return items;
  }

  [[nodiscard]] Shape shape() const {
    for (std::size_t index = 0; index < kShapeNames.size(); ++index) {
      if (value_ == kShapeNames[index]) return static_cast<Shape>(index);
    }
    refuse("is none of neighbours, zone, run and flanked_run");
  }

  [[nodiscard]] int whole(int min, int max) const {
    if (!value_.is_number_integer() || value_ < min || value_ > max)
      refuse(fmt::format("is not a whole number from {} to {}", min, max));
    return value_.get<int>();
  }

  [[nodiscard]] float number(Bounds bounds) const {
    if (!value_.is_number() || value_ < bounds.min || value_ > bounds.max)
      refuse(fmt::format("is not a number from {} to {}", bounds.min, bounds.max));
    return static_cast<float>(value_.get<double>());
  }

  void read_numbers(std::span<float> numbers, Bounds bounds) const {
    std::ranges::transform(items(numbers.size(), numbers.size()), numbers.begin(),
                           [&](const ModelField& item) { return item.number(bounds); });
  }

  template <class Rows>
  void read_rows(Rows& rows, std::size_t columns, Bounds bounds = kFactorBounds) const {
    const std::vector<ModelField> fields = items(rows.size(), rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row)
      fields[row].read_numbers({rows[row].data(), columns}, bounds);
  }

 private:
  const ModelJson& value_;
  std::string_view file_;
  std::string path_;
};

Factor read_factor(const ModelField& field, std::size_t classes, bool for_search) {
  Window window = {.shape = field["shape"].shape()};
  const bool plain = window.shape == Shape::kNeighbours;
  if (!plain && for_search) field["shape"].refuse("is not neighbours");
  window.before = field["before"].whole(0, plain ? kMaxBefore : 0);
  window.after = field["after"].whole(
      0, plain && !for_search ? std::min(kMaxAfter, kMaxNeighbours - window.before) : 0);
  Factor factor = {window, std::vector<Chances>(window.size())};
  field["table"].read_rows(factor.table, classes * kSlots);
  return factor;
}

ErrorModel read_model(const ModelField& field, bool for_search) {
  ErrorModel model;
  field["rates"].read_numbers(model.rates, kRateBounds);
  model.classes = static_cast<std::size_t>(field["classes"].whole(1, for_search ? 1 : 2));
  model.second_class_share =
      field["second_class_share"].number(model.classes > 1 ? Bounds{1e-6, 1 - 1e-6} : Bounds{0, 0});
  field["start"].read_numbers(model.start.lengths, kShareBounds);
  field["start_bases"].read_rows(model.start.bases, 4, kShareBounds);
  field["end"].read_numbers(model.end.lengths, kShareBounds);
  field["end_bases"].read_rows(model.end.bases, 4, kShareBounds);
  field["quality"].read_rows(model.quality, kKinds);
  for (std::size_t state = 0; state < kStates; ++state) {
    for (const ModelField& item : field[kStateFields[state]].items(1, for_search ? 1 : kMaxFactors))
      model.factors[state].push_back(read_factor(item, model.classes, for_search));
  }
  return model;
}

ModelJson parse_json(std::string_view text, std::string_view name) {
  const auto refuse = [&](std::size_t line, std::string_view fault) {
    return DataError(fmt::format("{}:{}: {}; give a model file that consensus.save_model wrote",
                                 name, line, fault));
  };
  try {
    return ModelJson::parse(text, [&](int depth, ModelJson::parse_event_t, ModelJson&) {
      if (depth > kMaxNesting) throw refuse(1, "the JSON is nested too deeply");
      return true;
    });
  } catch (const ModelJson::parse_error& error) {
    const auto breaks = std::ranges::count(text.substr(0, error.byte - 1), '\n');
    throw refuse(static_cast<std::size_t>(breaks) + 1, "this is not JSON, or it is cut off");
  } catch (const ModelJson::exception&) {
    throw refuse(1, "the JSON holds a number that is out of range");
  }
}

}  // namespace

std::string format_models(const Models& models) {
  return fmt::format("{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"search\": {}{}\n}}\n",
                     kModelFormat, kModelVersion, format_model(models.search),
                     models.detailed ? ",\n  \"detailed\": " + format_model(*models.detailed) : "");
}

Models parse_models(std::string_view text, std::string_view name) {
  const ModelJson json = parse_json(text, name);
  const ModelField top(json, name, "");
  if (!top.has("format") || json["format"] != std::string(kModelFormat)) {
    throw DataError(fmt::format(
        "{}: this is not a consensus model; give a file that consensus.save_model wrote", name));
  }
  if (const int version = top["version"].whole(1, INT32_MAX); version > kModelVersion) {
    throw DataError(fmt::format(
        "{}: the model has version {} and this program reads up to {}; use a newer program", name,
        version, kModelVersion));
  }
  Models models = {read_model(top["search"], true)};
  if (top.has("detailed")) models.detailed = read_model(top["detailed"], false);
  return models;
}

Models load_models(const std::string& path) {
  return parse_models(read_text(path, kMaxModelBytes), path);
}

}  // namespace jdna::beam
