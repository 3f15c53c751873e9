#include "engine/solution/charts.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {

const Chart* chart_of(const Solution& solution, Value& position) {
  std::vector<std::string> known = solution.names_in(nullptr);
  std::string choices = join(known);
  for (const Chart& chart : solution.atlas.charts) {
    choices += "; or " + join(solution.names_in(&chart));
    for (const std::string& name : chart.names) {
      if (std::ranges::count(known, name) == 0) known.push_back(name);
    }
  }
  expect_keys(position, known);
  const Chart* chart = solution.chart_for(position.keys());
  const std::vector<std::string> names = solution.names_in(chart);
  for (const std::string& key : position.keys()) {
    if (std::ranges::count(names, key) == 0)
      refuse(position.origin, join(position.keys()) + " do not belong together; give " + choices);
  }
  return chart;
}

template <class Real>
Points<Real> from_chart(const Solution& solution, const Chart& chart, const Points<Real>& points) {
  Evaluation<Real> at(solution.graph, [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
    return Array<Real>::list(points.at(symbol.index));
  });
  Points<Real> own;
  for (const Expr coordinate : chart.own)
    own.push_back(at(coordinate).spread({points[0].size(), 1, 1, 1}));
  own.insert(own.end(), points.begin() + std::ssize(chart.names), points.end());
  return own;
}

template Points<double> from_chart(const Solution&, const Chart&, const Points<double>&);
template Points<Big> from_chart(const Solution&, const Chart&, const Points<Big>&);

}  // namespace spinfinity
