#include "engine/operator/system.hpp"

#include <algorithm>

#include "engine/operator/boundary.hpp"
#include "engine/operator/monomials.hpp"
#include "engine/operator/row_scaling.hpp"
#include "foundation/expression/algebra.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/complex.hpp"

namespace spinfinity {
namespace {

Slab make_slab(Problem& problem, Expr start, Expr end, const MapFormulas& map) {
  Graph& graph = problem.graph;
  const Direction& time = problem.time.value();
  const Math unit{&graph, graph.symbol({Symbol::time_unit})};
  const Math length = unit.with(end) - unit.with(start);
  const Math position = unit.with(map.position);
  const Math speed = length * unit.with(partial(graph, position, unit));
  Slab slab{
      .start = start, .end = end, .time = unit.with(start) + length * position, .speed = speed};
  if (map.log_gap != no_expr) {
    slab.gap = time.sign * length * unit.with(map.gap);
    slab.log_gap = (time.sign * length).call(Function::log) + unit.with(map.log_gap);
    slab.ratio = -time.sign / unit.with(partial(graph, map.log_gap, unit));
  } else {
    const Math gap = time.sign * (unit.with(time.end) - unit.with(end) + length * (1 - position));
    slab.gap = gap;
    slab.log_gap = gap.call(Function::log);
    slab.ratio = gap / speed;
  }
  return slab;
}

class Lowering {
 public:
  explicit Lowering(const System& system)
      : system_(system),
        problem_(*system.problem),
        graph_(problem_.graph),
        split_(graph_),
        to_grid_(graph_, trait::unknown | trait::space, [this](const Symbol& symbol) {
          if (symbol.kind == Symbol::field) return on_grid(graph_, symbol, system_.position);
          return symbol.kind == Symbol::space ? system_.position : no_expr;
        }) {}

  [[nodiscard]] bool doubled() const { return system_.fields > problem_.fields.size(); }

  /// The real rows of all, then any imaginary ones.
  std::vector<SystemRow> rows(const std::vector<Row>& stated, bool scaled) {
    std::vector<SystemRow> rows;
    for (std::size_t component = 0; component < (doubled() ? 2 : 1); ++component) {
      for (const Row& row : stated) {
        try {
          rows.push_back(lower_row(row, component, scaled));
        } catch (const ExpressionError& error) {
          refuse(row.origin, error.what());
        }
      }
    }
    return rows;
  }

  std::vector<SystemRow> rows(int kind) {
    std::vector<Row> stated;
    std::copy_if(problem_.rows.begin(), problem_.rows.end(), std::back_inserter(stated),
                 [&](const Row& row) { return row.kind == kind; });
    return rows(stated, true);
  }

  std::vector<std::vector<Expr>> initial_values() {
    std::vector<std::vector<Expr>> values(system_.columns(),
                                          std::vector<Expr>(system_.fields, zero));
    const std::size_t count = problem_.fields.size();
    for (std::size_t set = 0; problem_.time && set < problem_.sets; ++set) {
      for (std::size_t f = 0; f < count; ++f) {
        const Parts parts = split_(problem_.for_set(problem_.fields[f].initial, set));
        values[set * system_.columns_per_set][f] = to_grid_(parts.real);
        if (!problem_.complex) continue;
        (doubled() ? values[set][count + f] : values[2 * set + 1][f]) = to_grid_(parts.imaginary);
      }
    }
    return values;
  }

 private:
  Expr in_grid_terms(Expr expr) {
    const Expr gapped =
        problem_.time ? with_gap(graph_, expr, problem_.time->end, problem_.time->sign) : expr;
    return to_grid_(gapped);
  }

  // Under a time map the gap underflows, so gap / gap must cancel before it is evaluated.
  Expr times(const Monomial& scale, Expr expr) {
    if (expr == zero || !problem_.crowds_the_end())
      return graph_.multiply(product_of(graph_, scale), expr);
    Expr sum = zero;
    for (Monomial& monomial : expand(graph_, expr)) {
      for (const auto& [base, power] : scale.factors) monomial.multiply(base, power);
      sum = graph_.add(sum, product_of(graph_, monomial));
    }
    return sum;
  }

  // The real or imaginary part of what multiplies the unknowns.
  Expr homogeneous_part(const LinearForm& form, std::size_t component) {
    Math sum{&graph_, zero};
    for (const auto& [unknown, coefficient] : form.entries) {
      if (graph_.has(coefficient, trait::given)) {
        throw ExpressionError("a coefficient cannot depend on a data set or a sub-problem");
      }
      Symbol partner = graph_.symbol_of(unknown);
      partner.index +=
          partner.kind == Symbol::field ? problem_.fields.size() : problem_.scalars.size();
      const Parts parts = split_(coefficient);
      if (!doubled() && parts.imaginary != zero) {
        throw ExpressionError("this needs complex coefficients in the equations too");
      }
      const Math own = sum.with(unknown);
      const Math other = sum.with(doubled() ? graph_.symbol(partner) : zero);
      sum = sum + sum.with(parts.real) * (component == 0 ? own : other) +
            sum.with(parts.imaginary) * (component == 0 ? -other : own);
    }
    return sum;
  }

  SystemRow lower_row(const Row& row, std::size_t component, bool scaled) {
    const bool simple = !graph_.has(row.residual, trait::complex | trait::given) && !doubled();
    const LinearForm stated = simple ? LinearForm{} : linear_form(graph_, row.residual);
    const LinearForm form = linear_form(
        graph_, in_grid_terms(simple ? row.residual : homogeneous_part(stated, component)));

    SystemRow lowered{{}, std::vector<Expr>(system_.scalars, zero), {}, row.edge, row.origin};
    const Monomial scale = separate_terms(graph_, form, scaled, lowered.terms);
    for (const auto& [unknown, coefficient] : form.entries) {
      const Symbol symbol = graph_.symbol_of(unknown);
      if (symbol.kind == Symbol::scalar)
        lowered.scalar_coefficients[symbol.index] = times(scale, coefficient);
    }
    const bool shared =
        stated.constant == zero && (form.constant == zero || system_.columns_per_set == 1);
    for (std::size_t column = 0; column < (shared ? 1 : system_.columns()); ++column) {
      const std::size_t part = doubled() ? component : column % system_.columns_per_set;
      const Expr given =
          split_(problem_.for_set(stated.constant, column / system_.columns_per_set))[part];
      if (graph_.has(given, trait::given))
        throw ExpressionError("a sub-problem cannot be a source");
      const Expr source = graph_.add(in_grid_terms(given), part == 0 ? form.constant : zero);
      lowered.sources.push_back(times(scale, source));
    }
    return lowered;
  }

  const System& system_;
  Problem& problem_;
  Graph& graph_;
  ComplexSplitter split_;
  Rewriter to_grid_;
};

bool has_complex_coefficients(Problem& problem) {
  Graph& graph = problem.graph;
  const auto complex = [&](Expr expr, const Origin& origin) {
    try {
      if (!graph.has(expr, trait::complex)) return false;
      const LinearForm form = linear_form(graph, expr);
      return std::any_of(form.entries.begin(), form.entries.end(), [&](const auto& entry) {
        return graph.has(entry.coefficient, trait::complex);
      });
    } catch (const ExpressionError& error) {
      refuse(origin, error.what());
    }
  };
  return std::any_of(problem.rows.begin(), problem.rows.end(),
                     [&](const Row& row) { return complex(row.residual, row.origin); }) ||
         std::any_of(problem.scalar_outputs.begin(), problem.scalar_outputs.end(),
                     [&](const Named& output) { return complex(output.value, output.origin); });
}

std::vector<bool> measured_fields(const Problem& problem, std::size_t count) {
  std::vector<Expr> outputs;
  outputs.reserve(problem.outputs.size());
  for (const Named& output : problem.outputs) outputs.push_back(output.value);
  std::vector<bool> measured(count);
  for_each_node(problem.graph, outputs, trait::unknown, [&](Expr expr) {
    if (problem.graph[expr].op != Op::symbol || problem.graph[expr].code != Symbol::field) return;
    for (std::size_t f = problem.graph.symbol_of(expr).index; f < count; f += problem.fields.size())
      measured[f] = true;
  });
  if (std::find(measured.begin(), measured.end(), true) == measured.end()) measured.flip();
  return measured;
}

}  // namespace

Slab plain_slab(Problem& problem) {
  if (!problem.time) return {};
  return make_slab(problem, problem.time->start, problem.time->end,
                   {problem.graph.symbol({Symbol::time_unit})});
}

System lower(Problem& problem) {
  Graph& graph = problem.graph;
  const std::size_t copies = problem.complex && has_complex_coefficients(problem) ? 2 : 1;
  System system{.problem = &problem,
                .fields = copies * problem.fields.size(),
                .scalars = copies * problem.scalars.size(),
                .columns_per_set = problem.complex ? 2 / copies : 1};
  if (problem.space) {
    const Math start{&graph, problem.space->start};
    system.position = start + (start.with(problem.space->end) - start) *
                                  start.with(problem.space->map_formulas.position);
  }
  if (!problem.time) system.slabs.emplace_back();
  for (std::size_t k = 1; k < problem.breaks.size(); ++k) {
    const MapFormulas plain{graph.symbol({Symbol::time_unit})};
    system.slabs.push_back(
        make_slab(problem, problem.breaks[k - 1], problem.breaks[k],
                  k + 1 == problem.breaks.size() ? problem.time->map_formulas : plain));
  }

  Lowering lowering(system);
  system.equations = lowering.rows(SPF_ROW_EQUATION);
  system.boundary = lowering.rows(SPF_ROW_BOUNDARY);
  system.conditions = lowering.rows(SPF_ROW_CONDITION);
  system.scalar_outputs = lower_monitored(system, problem.scalar_outputs);
  system.initial = lowering.initial_values();
  system.measured = measured_fields(problem, system.fields);
  for (const SystemRow& condition : system.conditions) {
    if (condition.edge == SPF_START && system.slabs.size() > 1) {
      refuse(problem.time->settings.at("slabs").origin,
             "this equation has a condition at the start, so it takes one slab");
    }
  }
  if (problem.space) place_boundary_rows(system);
  for (const auto& child : problem.children) {
    system.initial_systems.push_back(child->is_initial ? lower(*child) : System{});
  }
  return system;
}

std::vector<SystemRow> lower_monitored(const System& system,
                                       const std::vector<Named>& expressions) {
  if (expressions.empty()) return {};
  std::vector<Row> rows;
  rows.reserve(expressions.size());
  for (const Named& named : expressions)
    rows.push_back({SPF_ROW_CONSTRAINT, named.value, SPF_END, named.origin});
  return Lowering(system).rows(rows, false);
}

}  // namespace spinfinity
