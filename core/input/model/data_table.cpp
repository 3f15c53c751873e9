#include "input/model/data_table.hpp"

#include <array>
#include <utility>

#include "foundation/expression/algebra.hpp"
#include "foundation/expression/evaluation.hpp"
#include "input/settings/options.hpp"
#include "input/settings/table.hpp"

namespace spinfinity {
namespace {

constexpr spf_option required_text(const char* name, const char* help) {
  return {sizeof(spf_option), name, help, SPF_OPTION_TEXT, 1, nullptr, 0, 0, nullptr};
}
constexpr spf_option file = required_text("file", "the table, relative to the run file");
constexpr spf_option column = required_text("column", "the name of the column of values");
constexpr std::array table_options{&file, &column};

}  // namespace

Expr read_data_table(Value setting, Problem& problem, const std::filesystem::path& directory,
                     std::vector<UsedTable>& used) {
  resolve_options(setting, table_options);
  if (!problem.space) {
    refuse(setting.origin,
           "a table gives a function of space, and this equation has no space "
           "coordinate; expected a number");
  }
  Graph& graph = problem.graph;
  const std::string& written = setting.at("file").text();
  TableFit fit = fit_table(directory / written, setting.at("column").text(), problem.space->name,
                           constant_value<double>(graph, problem.space->start),
                           constant_value<double>(graph, problem.space->end), setting.origin);
  const double size = largest(fit.coefficients);
  used.push_back({written, directory / written, size > 0 ? fit.error / size : 0});

  const std::size_t count = std::max(fit.coefficients.size(), fit.alternative.size());
  fit.coefficients.resize(count);
  fit.alternative.resize(count);
  const Math doubt{&graph, graph.symbol({Symbol::doubt})};
  const auto number = [&](double value) { return doubt.with(graph.number(value)); };
  const Math x = 2 * (doubt.with(graph.symbol({Symbol::space})) - number(fit.start)) /
                     (number(fit.end) - number(fit.start)) -
                 1;
  // Clenshaw's recurrence.
  Math sum = number(0);
  Math previous = number(0);
  for (std::size_t j = count; j-- > 0;) {
    const Math coefficient =
        number(fit.coefficients[j]) + doubt * number(fit.alternative[j] - fit.coefficients[j]);
    previous = std::exchange(sum, (j > 0 ? 2 * x : x) * sum + (coefficient - previous));
  }
  return sum;
}

}  // namespace spinfinity
