#pragma once
#include <string>

#include "workflow/report/figures.hpp"
#include "workflow/report/study.hpp"

namespace jdna::report {

/// One part of a study's report.
struct Section {
  std::string title;
  std::string markup;   ///< Empty where the study has nothing for it.
  std::string finding;  ///< Plain text for the opening of the page; may be empty.
  std::string opener;   ///< The markup of its main chart, with which the page may open.
};

[[nodiscard]] Section outcome_section(const Study& study, Figures& figures);
[[nodiscard]] Section reliability_section(const Study& study, Figures& figures);
[[nodiscard]] Section picture_section(const Study& study, Allowance allowance);
[[nodiscard]] Section loss_section(const Study& study, Figures& figures);
[[nodiscard]] Section compliance_section(const Study& study);
[[nodiscard]] Section time_section(const Study& study, Figures& figures);

}  // namespace jdna::report
