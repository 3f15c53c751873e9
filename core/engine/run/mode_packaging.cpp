#include "engine/run/mode_packaging.hpp"

#include "engine/run/packaging.hpp"
#include "engine/solution/evaluator.hpp"
#include "engine/spectrum/eigenfunctions.hpp"
#include "engine/spectrum/term_sizes.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

Numbers stored_with(int digits, std::vector<Big> values) {
  return digits > 16 ? as_numbers(std::move(values)) : as_numbers(convert_all<double>(values));
}

// A real or imaginary part that is within the error of zero is stored as zero.
void add_eigenvalues(const Eigenproblem& problem, const std::vector<FoundMode>& modes, int digits,
                     Part& part) {
  std::vector<std::array<Big, 2>> values;
  std::vector<double> errors;
  part.components = problem.order.is_real ? 1 : 2;
  for (const FoundMode& found : modes) {
    const Complex<Big> value = found.mode.pair.value.as<Big>();
    // A decimal number that begins with 1 is rounded the most.
    const double rounding = (digits > 16 ? 8 : 1) * storage_round_off(digits);
    double error = found.error + rounding * found.mode.size;
    if (const double input_error = problem.model.input_error; input_error > 0)
      error += input_error * sensitivity_to_coefficients(problem.model, found.mode.size);
    for (Big& each :
         values.emplace_back(std::array{value.re, found.is_flipped ? -value.im : value.im})) {
      if (magnitude(each) <= error) error += magnitude(std::exchange(each, 0));
    }
    errors.push_back(error);
    if (values.back()[1] != 0) part.components = 2;
  }
  std::vector<Big> scalars;
  for (std::size_t k = 0; k < modes.size() * part.components; ++k) {
    scalars.push_back(values[k / part.components][k % part.components]);
    part.scalar_errors.push_back(errors[k / part.components]);
  }
  part.scalar_names = {"eigenvalue"};
  part.scalars = stored_with(digits, std::move(scalars));
}

void add_eigenfunctions(const std::vector<Eigenfunction>& functions, Solution& solution) {
  Part& part = solution.parts[0];
  Layout layout{part.sets * part.components, part.fields.size()};
  for (const CellAxis& side : part.cells[0].axes) {
    const std::size_t axis = solution.coordinates[side.coordinate].index;
    layout.extents[axis] = 2;
    for (const Eigenfunction& function : functions)
      layout.extents[axis] = std::max(layout.extents[axis], function.series.degrees.extents[axis]);
  }
  for (std::size_t domain = 0; domain < part.cells.size(); ++domain) {
    Cell& cell = part.cells[domain];
    for (CellAxis& side : cell.axes)
      side.nodes = chebyshev_extrema<double>(
          layout.extents[solution.coordinates[side.coordinate].index] - 1);
    Numbers& numbers = cell.coefficients;
    numbers.rounded.resize(layout.size());
    numbers.precise.resize(solution.digits > 16 ? layout.size() : 0);
    for (std::size_t set = 0; set < part.sets; ++set) {
      const Unknowns<Big>& series = functions[set].series;
      for (std::size_t line = 0; line < part.components * layout.fields; ++line) {
        for_each_index(series.degrees.extents, [&](const Index& degree, std::size_t /*offset*/) {
          const Complex<Big>& value =
              series.values[series.degrees.column(domain, line % layout.fields, degree)];
          const std::size_t place =
              layout.offset(set * part.components, line) + offset_of(layout.extents, degree);
          const Big& own = line < layout.fields ? value.re : value.im;
          numbers.rounded[place] = static_cast<double>(own);
          if (solution.digits > 16) numbers.precise[place] = own;
        });
      }
      for (const double error : functions[set].errors)
        cell.field_errors.push_back(error + 8 * storage_round_off(solution.digits));
      cell.error_estimate = std::max(cell.error_estimate, functions[set].errors[0]);
    }
  }
}

Rewriter for_mode(const Model& model, std::size_t set, const Part& part, Graph& graph) {
  return {model.graph, graph, [&graph, set, is_complex = part.components > 1](Symbol symbol) {
            if (symbol.kind == Symbol::other_fit) return zero;
            if (symbol.kind != Symbol::field && symbol.kind != Symbol::eigenvalue) return no_expr;
            symbol.kind =
                symbol.kind == Symbol::field ? Symbol::solved_field : Symbol::solved_scalar;
            symbol.component = is_complex ? Symbol::whole : Symbol::real;
            symbol.set = set;
            return graph.symbol(symbol);
          }};
}

}  // namespace

Solution solution_of_modes(Eigenproblem& problem, const std::vector<FoundMode>& modes, int digits) {
  const Model& model = problem.model;
  Solution solution = empty_solution(model, {}, digits);
  solution.atlas = {};
  Part& part = solution.parts.emplace_back(empty_part(problem.system, solution));
  for (const Field& field : model.fields) part.fields.push_back(field.name);
  part.sets = modes.size();
  add_eigenvalues(problem, modes, digits, part);
  add_eigenfunctions(eigenfunctions(problem, modes), solution);
  solution.complex = part.components > 1;
  for (std::size_t set = 0; set < part.sets; ++set) {
    Rewriter import = for_mode(model, set, part, solution.graph);
    for (const Named& output : model.outputs) {
      solution.outputs.push_back({output.name + "_" + std::to_string(set), import(output.value)});
      solution.complex |= model.graph.has(output.value, trait::complex);
    }
  }
  return solution;
}

Value list_of_eigenvalues(const Model& model, const Solution& solution) {
  const Part& part = solution.parts[0];
  Graph graph;
  ComplexSplitter split(graph);
  Evaluation<Big> at(graph, [&](const Symbol& symbol, Evaluation<Big>& /*unused*/) {
    return Array<Big>::single(read_number<Big>(part.scalars, part.block_of(symbol)));
  });
  Value list = Value::array();
  for (std::size_t set = 0; set < part.sets; ++set) {
    Rewriter import = for_mode(model, set, part, graph);
    const auto value_of = [&](Expr expr) {
      const Parts parts = split(expr);
      return Complex<Big>{at(parts.real).values[0], at(parts.imaginary).values[0]};
    };
    const auto as_pair = [&](const Complex<Big>& z) {
      return Value::array(
          {number_value(z.re, solution.digits), number_value(z.im, solution.digits)});
    };
    const Complex<Big> value =
        value_of(graph.symbol({.kind = Symbol::solved_scalar,
                               .component = part.components > 1 ? Symbol::whole : Symbol::real,
                               .set = set}));
    const auto error = static_cast<double>(part.scalar_errors[set * part.components]);
    Value entry = Value::table({{"value", as_pair(value)}, {"error", error_value(error)}});
    for (const Named& property : model.eigenvalues.properties)
      entry[property.name] = as_pair(value_of(import(property.value)));
    for (const Named& label : model.eigenvalues.labels) {
      if ((value_of(import(label.value)) - value).size() <= 2 * error) entry["label"] = label.name;
    }
    list.push_back(std::move(entry));
  }
  return list;
}

}  // namespace spinfinity
