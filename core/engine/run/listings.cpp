#include "engine/run/listings.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"
#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

// Curves that follow one path are sampled together.
void sample_path(const Model& root, std::span<const Listing* const> listings, const Import& import,
                 const Solution& solution, std::vector<Curve>& curves) {
  const Listing& path = *listings.front();
  std::vector<Output> columns;
  for (const Listing* curve : listings) {
    for (const Named& column : curve->columns) columns.push_back(import(column));
  }
  Evaluator evaluate(solution, columns);
  auto points =
      evaluate.locate(std::vector(solution.coordinates.size(), std::vector<double>(path.points)));
  std::vector<double> parameter(path.points);
  for (std::size_t p = 0; p < path.points; ++p)
    parameter[p] = static_cast<double>(p) / static_cast<double>(path.points - 1);
  Evaluation<double> along(root.graph,
                           [&](const Symbol& /*curve*/, Evaluation<double>& /*unused*/) {
                             return Array<double>::list(parameter);
                           });
  for (const auto& [coordinate, position] : path.path) {
    if (root.graph[coordinate].op != Op::symbol) continue;
    std::vector<double>& line = points[solution.index_of(root.graph.symbol_of(coordinate))];
    for (std::size_t p = 0; p < path.points; ++p) line[p] = along(position).at(p);
  }
  const Samples<double> samples = evaluate(points);
  std::size_t first = 0;
  for (const Listing* listing : listings) {
    Curve& curve =
        curves.emplace_back(Curve{listing->group, listing->name, {}, {}, listing->attributes});
    for (const Named& column : listing->columns) curve.column_names.push_back(column.name);
    const std::size_t width = listing->columns.size();
    for (std::size_t k = 0; k < path.points * width; ++k)
      curve.values.push_back(samples[first + k % width][0][k / width]);
    first += width;
  }
}

Value as_type(const Value& number, int type) {
  const Value& real = number.is_array() ? number.items()[0] : number;
  if (type == SPF_VALUE_INTEGER && real.is_number()) return std::llround(real.number());
  if (type == SPF_VALUE_BOOLEAN)
    return real.number() != 0 || (number.is_array() && number.items()[1].number() != 0);
  return number;
}

}  // namespace

std::vector<Curve> sample_curves(const Model& root, const Import& import,
                                 const Solution& solution) {
  std::vector<const Listing*> listings;
  for (const Listing& listing : root.listings) {
    if (!listing.name.empty()) listings.push_back(&listing);
  }
  std::vector<Curve> curves;
  for (auto first = listings.begin(); first != listings.end();) {
    const auto last = std::find_if(first, listings.end(), [&](const Listing* other) {
      return other->path != (*first)->path || other->points != (*first)->points;
    });
    sample_path(root, {first, last}, import, solution, curves);
    first = last;
  }
  return curves;
}

Value sample_tables(const Model& root, const Import& import, const Solution& solution) {
  std::vector<Output> entries;
  for (const Listing& row : root.listings) {
    for (std::size_t k = 0; row.name.empty() && k < row.columns.size(); ++k)
      entries.push_back({std::to_string(entries.size()), import(row.columns[k]).value});
  }
  Value tables;
  if (entries.empty()) return tables;
  // Rows hold numbers that are the same everywhere, so any point serves.
  const Value values = Evaluator(solution, entries).at_first_corner();
  auto value = values.items().begin();
  for (const Listing& listing : root.listings) {
    if (!listing.name.empty()) continue;
    Value row = Value::table();
    for (std::size_t k = 0; k < listing.columns.size(); ++k)
      row[listing.columns[k].name] = as_type(*value++, listing.types[k]);
    tables[listing.group].push_back(std::move(row));
  }
  return tables;
}

}  // namespace spinfinity
