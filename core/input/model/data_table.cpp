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
constexpr spf_option file_key = required_text("file", "the table, relative to the run file");
constexpr spf_option column_key = required_text("column", "the name of the column of values");
constexpr std::array table_options{&file_key, &column_key};

}  // namespace

Expr read_data_table(Value setting, Model& model, const std::filesystem::path& directory,
                     std::vector<UsedTable>& used) {
  resolve_options(setting, table_options);
  if (model.space().size() > 1) {
    refuse(setting.origin, "a table gives a function of one space coordinate; expected a formula");
  }
  if (model.space().empty()) {
    refuse(setting.origin,
           "a table gives a function of space, and this equation has no space "
           "coordinate; expected a number");
  }
  Graph& graph = model.graph;
  const Axis& space = model.space().front();
  if (graph.is_infinite(space.start) || graph.is_infinite(space.end))
    refuse(setting.origin, "a table cannot cover an infinite domain; expected a formula");
  const std::string& written = setting.at("file").text();
  TableFit fit = fit_table(directory / written, setting.at("column").text(), space.name,
                           constant_value<double>(graph, space.start),
                           constant_value<double>(graph, space.end), setting.origin);
  const double size = largest(fit.coefficients);
  used.push_back({written, directory / written, size > 0 ? fit.error / size : 0});

  const std::size_t count = std::max(fit.coefficients.size(), fit.alternative.size());
  fit.coefficients.resize(count);
  fit.alternative.resize(count);
  const Expression other_fit{&graph, graph.symbol({Symbol::other_fit})};
  const auto number = [&](double value) { return other_fit.with(graph.number(value)); };
  const Expression x = 2 * (other_fit.with(graph.coordinate(space.index)) - number(fit.start)) /
                           (number(fit.end) - number(fit.start)) -
                       1;
  // Clenshaw's recurrence.
  Expression sum = number(0);
  Expression previous = number(0);
  for (std::size_t j = count; j-- > 0;) {
    const Expression coefficient =
        number(fit.coefficients[j]) + other_fit * number(fit.alternative[j] - fit.coefficients[j]);
    previous = std::exchange(sum, (j > 0 ? 2 * x : x) * sum + (coefficient - previous));
  }
  return sum;
}

}  // namespace spinfinity
