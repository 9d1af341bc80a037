#include "workflow/report/report.hpp"

#include "core/files/output_file.hpp"
#include "workflow/charts/html.hpp"

namespace jdna {

void write_report(std::span<const RunFolder> runs, const std::string& folder,
                  const ReportOptions& /*options*/) {
  std::string body;
  for (const RunFolder& run : runs) {
    body += html_element("h2", run.facts.name) + html_element("pre", run.facts.command) +
            html_element("pre", run.config);
  }
  write_file(folder + "/report.html", html_page("Report", body));
}

}  // namespace jdna
