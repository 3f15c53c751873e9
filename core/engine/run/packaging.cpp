#include "engine/run/packaging.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"
#include "engine/solution/stored_formulas.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/evaluation.hpp"

namespace spinfinity {
namespace {

Part outline_part(const Problem& problem, const Solution& solution) {
  const FormulaWriter write(problem.graph, solution);
  Part part{.name = problem.name, .equation = problem.equation.name()};
  const auto axis = [&](const Direction& direction, std::size_t coordinate) {
    const MapFormulas& map = direction.map_formulas;
    return PatchAxis{coordinate,
                     direction.basis.name(),
                     direction.map.name(),
                     write(direction.start),
                     write(direction.end),
                     write(map.position),
                     map.log_gap != no_expr ? write(map.log_gap) : "",
                     {0.0}};
  };
  Patch model;
  if (problem.time) model.axes.push_back(axis(*problem.time, 0));
  if (problem.space)
    model.axes.push_back(axis(*problem.space, solution.coordinates[0].role == Role::time ? 1 : 0));
  part.patches.assign(problem.time ? problem.breaks.size() - 1 : 1, model);
  for (std::size_t k = 0; k + 1 < part.patches.size(); ++k) {
    PatchAxis& time = part.patches[k].axes.front();
    part.patches[k + 1].axes.front().start = time.end = write(problem.breaks[k + 1]);
    time.position = "$$unit";
    time.map.clear();
    time.log_gap.clear();
  }
  return part;
}

void fill_part(Part& part, Pursuit& pursuit, int digits) {
  const Problem& problem = *pursuit.system().problem;
  Solved& solved = pursuit.solved();
  for (const Field& field : problem.fields) part.fields.push_back(field.name);
  part.scalar_names = problem.scalars;
  for (const Named& output : problem.scalar_outputs) part.scalar_names.push_back(output.name);
  part.sets = problem.sets;
  part.components = pursuit.system().components();
  const auto taken = [&](Numbers& numbers) {
    if (digits > 16 && numbers.precise.empty()) numbers.precise = convert_all<Big>(numbers.rounded);
    return std::move(numbers);
  };
  part.scalars = taken(solved.scalars);
  for (std::size_t k = 0; k < part.patches.size(); ++k) {
    Patch& patch = part.patches[k];
    patch.coefficients = taken(solved.slabs[k]);
    patch.error_estimate = pursuit.estimate().slabs[k];
    if (problem.time) patch.axes.front().nodes = solved.nodes[0];
    if (problem.space) patch.axes.back().nodes = solved.nodes[1];
  }
  // A scalar that cannot be told from zero is zero, so that a logarithm of no strength does not
  // make a finite field diverge.
  for (std::size_t k = 0; k < part.scalars.rounded.size() && pursuit.estimate().overall() < 1e-4;
       ++k) {
    if (std::abs(part.scalars.rounded[k]) > pursuit.estimate().scalars[k]) continue;
    part.scalars.rounded[k] = 0;
    if (digits > 16) part.scalars.precise[k] = 0;
  }
}

std::vector<std::size_t> parts_of_children(const Problem& root) {
  std::vector<std::size_t> parts;
  parts.reserve(root.children.size());
  std::size_t next = root.fields.empty() ? 0 : 1;
  for (const auto& child : root.children)
    parts.push_back(child->is_initial ? root.children.size() + 1 : next++);
  return parts;
}

Output stored(const Named& named, const FormulaWriter& write) {
  try {
    return {named.name, write(named.value)};
  } catch (const ExpressionError& error) {
    refuse(named.origin, named.name + ": " + error.what());
  }
}

void note_callbacks(Solution& solution) {
  std::string formulas;
  for (const Output& output : solution.outputs) formulas += output.formula;
  for (const Coordinate& coordinate : solution.coordinates)
    formulas += coordinate.start + coordinate.end;
  for (const Part& part : solution.parts) {
    for (const PatchAxis& axis : part.patches.back().axes) formulas += axis.position + axis.log_gap;
  }
  for (const auto& callback : solution.callbacks) {
    if (formulas.find("@" + callback->name() + "(") != std::string::npos)
      solution.callback_names.push_back(callback->name());
  }
}

// Curves that follow one path are sampled together.
void sample_curves(const Problem& root, std::span<const Listing* const> curves,
                   const FormulaWriter& write, Result& result) {
  const Listing& model = *curves.front();
  std::vector<Output> columns;
  for (const Listing* curve : curves) {
    for (const Named& column : curve->columns) columns.push_back(stored(column, write));
  }
  const Solution& solution = result.solution;
  Evaluator evaluate(solution, columns);
  auto points =
      evaluate.locate(std::vector(solution.coordinates.size(), std::vector<double>(model.points)));
  Matrix<double> parameter(1, model.points);
  for (std::size_t p = 0; p < model.points; ++p)
    parameter(0, p) = static_cast<double>(p) / static_cast<double>(model.points - 1);
  Evaluation<double> along(root.graph, [&](const Symbol& /*curve*/,
                                           Evaluation<double>& /*unused*/) { return parameter; });
  for (const auto& [coordinate, position] : model.path) {
    for (std::size_t c = 0; c < points.size(); ++c) {
      if (write(coordinate) != "$" + solution.coordinates[c].name) continue;
      for (std::size_t p = 0; p < model.points; ++p) points[c][p] = along(position).broadcast(0, p);
    }
  }
  const Samples<double> samples = evaluate(points);
  std::size_t first = 0;
  for (const Listing* listing : curves) {
    Curve& curve = result.curves.emplace_back(Curve{listing->group, listing->name, {}, {}});
    for (const Named& column : listing->columns) curve.column_names.push_back(column.name);
    const std::size_t width = listing->columns.size();
    for (std::size_t k = 0; k < model.points * width; ++k)
      curve.values.push_back(samples[first + k % width][0][k / width]);
    first += width;
  }
}

Value cell(const Value& number, int type) {
  const Value& real = number.is_array() ? number.items()[0] : number;
  if (type == SPF_VALUE_INTEGER && real.is_number()) return std::llround(real.number());
  if (type == SPF_VALUE_BOOLEAN)
    return real.number() != 0 || (number.is_array() && number.items()[1].number() != 0);
  return number;
}

// Rows hold numbers that are the same everywhere, so any point serves.
Value sample_tables(const Problem& root, const FormulaWriter& write, const Solution& solution) {
  std::vector<Output> cells;
  for (const Listing& row : root.listings) {
    for (std::size_t k = 0; row.name.empty() && k < row.columns.size(); ++k) {
      cells.push_back({std::to_string(cells.size()), write(row.columns[k].value)});
    }
  }
  Value tables;
  if (cells.empty()) return tables;
  Value corner = Value::table();
  for (const Coordinate& coordinate : solution.coordinates)
    corner[coordinate.name] = coordinate.start;
  const Value probes = Evaluator(solution, cells).probes({&corner, 1});
  auto value = probes.items()[0].at("values").items().begin();
  for (const Listing& listing : root.listings) {
    if (!listing.name.empty()) continue;
    Value row = Value::table();
    for (std::size_t k = 0; k < listing.columns.size(); ++k)
      row[listing.columns[k].name] = cell(*value++, listing.types[k]);
    tables[listing.group].push_back(std::move(row));
  }
  return tables;
}

}  // namespace

std::vector<Problem*> problems_to_solve(Problem& root) {
  std::vector<Problem*> problems;
  if (!root.fields.empty()) problems.push_back(&root);
  for (const auto& child : root.children) {
    if (!child->is_initial) problems.push_back(child.get());
  }
  return problems;
}

Solution outline(Problem& root, int digits) {
  Solution solution{.digits = digits};
  const FormulaWriter write(root.graph, solution);
  if (root.time)
    solution.coordinates.push_back(
        {root.time->name, Role::time, write(root.time->start), write(root.time->end)});
  if (root.space)
    solution.coordinates.push_back(
        {root.space->name, Role::space, write(root.space->start), write(root.space->end)});
  for (const Label& label : root.labels) {
    solution.coordinates.push_back(
        {label.name, Role::label, write(label.start), write(label.end), label.periodic});
  }
  for (const Problem* problem : problems_to_solve(root)) {
    solution.parts.push_back(outline_part(*problem, solution));
    for (const auto& callback : problem->graph.callbacks()) root.graph.add_callback(callback);
  }
  solution.callbacks = root.graph.callbacks();
  return solution;
}

Value package(Task& task, std::vector<Pursuit>& pursuits, Result& result) {
  Problem& root = task.problem;
  Solution& solution = result.solution;
  for (const Pursuit& pursuit : pursuits)
    solution.digits = std::max(solution.digits, pursuit.solved().precision.digits);
  const PrecisionScope scope(working_bits(solution.digits));
  for (std::size_t k = 0; k < pursuits.size(); ++k)
    fill_part(solution.parts[k], pursuits[k], solution.digits);

  FormulaWriter write(root.graph, solution, parts_of_children(root));
  solution.complex = root.complex || root.complex_outputs;
  for (const Named& output : root.outputs) {
    solution.outputs.push_back(stored(output, write));
    write.name(output.value, output.name);
    solution.complex |= root.graph.has(output.value, trait::complex);
  }
  for (const Named& exact : task.exact) result.exact.push_back(stored(exact, write));
  note_callbacks(solution);

  std::vector<const Listing*> curves;
  for (const Listing& listing : root.listings) {
    if (!listing.name.empty()) curves.push_back(&listing);
  }
  for (auto first = curves.begin(); first != curves.end();) {
    const auto last = std::find_if(first, curves.end(), [&](const Listing* other) {
      return other->path != (*first)->path || other->points != (*first)->points;
    });
    sample_curves(root, {first, last}, write, result);
    first = last;
  }
  return sample_tables(root, write, solution);
}

}  // namespace spinfinity
