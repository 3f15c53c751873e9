#include "output/results/solution_function.hpp"

#include <algorithm>

#include "engine/solution/evaluator.hpp"
#include "foundation/expression/calculus.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/tokens.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

Expr solved_field(Solution& solution, std::size_t part, std::size_t set, std::size_t field) {
  return solution.graph.symbol(
      {.kind = Symbol::solved_field,
       .index = field,
       .component = solution.parts[part].components == 2 ? Symbol::whole : Symbol::real,
       .owner = part,
       .set = set});
}

class OutputNames final : public Names {
 public:
  explicit OutputNames(Solution& solution) : solution_(solution) {}

  Expr value(const std::string& name) override {
    const auto output = std::ranges::find(solution_.outputs, name, &Output::name);
    if (output != solution_.outputs.end()) return output->value;
    const auto coordinate = std::ranges::find(solution_.coordinates, name, &Coordinate::name);
    return coordinate != solution_.coordinates.end() ? solution_.graph.symbol(coordinate->symbol())
                                                     : no_expr;
  }

  Expr call(const std::string& name, std::span<const Expr> arguments) override {
    for (const Coordinate& coordinate : solution_.coordinates) {
      if (name == "d" + coordinate.name && arguments.size() == 1)
        return derivative(arguments[0], coordinate);
    }
    return no_expr;
  }

  [[nodiscard]] std::vector<std::string> values() const override {
    std::vector<std::string> names;
    for (const Output& output : solution_.outputs) names.push_back(output.name);
    return names;
  }

  /// An output, or its time derivative under a name such as u_t, or a hidden field.
  Expr datum(const std::string& name) {
    if (std::ranges::count(solution_.outputs, name, &Output::name) > 0) return value(name);
    const Expr hidden = field(name);
    const Coordinate& time = solution_.coordinates[0];
    for (const Output& output : solution_.outputs) {
      std::string spelt = output.name + "_";
      for (int order = 1; time.role == Role::time && spelt.size() < name.size(); ++order) {
        if ((spelt += time.name) != name) continue;
        // A hidden field that is this derivative is more accurate than differentiating.
        if (hidden != no_expr && output.value == field(output.name)) return hidden;
        return total_derivative(solution_.graph, output.value, Orders{order});
      }
    }
    return hidden;
  }

 private:
  Expr field(const std::string& name) {
    if (solution_.parts.size() != 1 || solution_.parts[0].sets != 1) return no_expr;
    const std::vector<std::string>& fields = solution_.parts[0].fields;
    const auto found = std::ranges::find(fields, name);
    return found != fields.end() ? solved_field(solution_, 0, 0, found - fields.begin()) : no_expr;
  }

  Expr derivative(Expr of, const Coordinate& by) {
    Graph& graph = solution_.graph;
    if (by.role == Role::label) return partial(graph, of, graph.symbol(by.symbol()));
    // A part is constant along a coordinate that it lacks.
    const auto zero_if_constant = [&](const Symbol& symbol) {
      if (symbol.kind != Symbol::solved_field || symbol.orders[by.index] == 0) return no_expr;
      const std::vector<CellAxis>& axes = solution_.parts[symbol.owner].cells[0].axes;
      return std::ranges::count(axes, solution_.index_of(by.symbol()), &CellAxis::coordinate) > 0
                 ? no_expr
                 : zero;
    };
    return Rewriter(graph, trait::given, zero_if_constant)(total_derivative(graph, of, by.index));
  }

  Solution& solution_;
};

/// One output with some coordinates fixed.
class SolutionSlice {
 public:
  SolutionSlice(Solution solution, Expr output, const Value& setting, const Need& need)
      : solution_(std::move(solution)),
        origin_(setting.origin),
        fixed_(solution_.coordinates.size()) {
    Value at = setting.at("at");
    if (!at.is_null()) expect_keys(at, solution_.names_in(nullptr));
    for (std::size_t c = 0; c < fixed_.size(); ++c) {
      Names none;
      if (const Value* given = at.find(solution_.coordinates[c].name)) {
        fixed_[c] =
            constant_value<Big>(solution_.graph, read_position(solution_.graph, *given, none));
      } else if (solution_.coordinates[c].role == Role::time) {
        fixed_[c] = need.start;
      }
    }
    solution_.complex |= solution_.graph.has(output, trait::complex);
    solution_.outputs = {{"", output}};
    evaluator_ = std::make_unique<Evaluator>(solution_);
  }

  template <class Real>
  Columns<Real> operator()(const Columns<Real>& free) {
    Columns<Real> points;
    for (std::size_t next = 0; const std::optional<Big>& value : fixed_)
      points.push_back(value ? std::vector(free.empty() ? 1 : free[0].size(), convert<Real>(*value))
                             : free[next++]);
    return requiring_coverage([&] { return std::move((*evaluator_)(points)[0]); });
  }

  /// The arguments, breaks and errors. The caller adds the callables.
  GivenFunction metadata(const Need& need) {
    GivenFunction function{.digits = solution_.digits};
    Columns<Big> breaks;
    for (std::size_t c = 0; c < fixed_.size(); ++c) {
      if (fixed_[c]) continue;
      const Coordinate& coordinate = solution_.coordinates[c];
      const bool is_known =
          coordinate.name == need.time || std::ranges::count(need.space, coordinate.name) > 0;
      function.arguments.push_back(is_known                        ? coordinate.name
                                   : coordinate.role == Role::time ? need.time
                                                                   : "");
      breaks.push_back(breaks_along(c));
    }
    // With every coordinate fixed, it is a constant function of any.
    if (breaks.empty()) {
      function.arguments.push_back(need.space.empty() ? need.time : need.space[0]);
      breaks.emplace_back();
    }
    function.breaks = std::move(breaks);
    measure(function, need.start.has_value() && solution_.coordinates[0].role == Role::time);
    return function;
  }

 private:
  template <class Body>
  std::invoke_result_t<Body> requiring_coverage(const Body& body) const {
    try {
      return body();
    } catch (const Error& error) {
      if (error.status() != Status::bad_input) throw;
      refuse(origin_, std::string("the earlier solution does not cover this run: ") + error.what());
    }
  }

  [[nodiscard]] std::vector<Big> breaks_along(std::size_t coordinate) const {
    std::vector<Expr> starts;
    for (const Part& part : solution_.parts) {
      for (const Cell& cell : part.cells) {
        for (const CellAxis& side : cell.axes) {
          const bool moves = coordinate > 0 && solution_.graph.has(side.position, trait::time);
          if (side.coordinate == coordinate && !moves) starts.push_back(side.start);
        }
      }
    }
    std::ranges::sort(starts);
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    std::vector<Big> points;
    points.reserve(starts.size());
    for (const Expr start : starts) points.push_back(constant_value<Big>(solution_.graph, start));
    std::sort(points.begin(), points.end());
    return points;
  }

  Columns<double> scattered_points() {
    constexpr std::size_t count = 200;
    Columns<double> fractions(fixed_.size());
    for (std::size_t c = 0; c < fixed_.size(); ++c) {
      for (std::size_t p = 1; p <= count; ++p)
        fractions[c].push_back(
            std::fmod(static_cast<double>(p) * std::sqrt(1.5 + 1.1 * static_cast<double>(c)), 1));
    }
    const Coordinate& first = solution_.coordinates[0];
    if (fixed_[0] && first.role == Role::time) {
      const auto start = constant_value<double>(solution_.graph, first.start);
      const double part = (static_cast<double>(*fixed_[0]) - start) /
                          (constant_value<double>(solution_.graph, first.end) - start);
      fractions[0].assign(count, std::clamp(part, 0.0, 1.0));
    }
    Columns<double> points = evaluator_->locate(fractions);
    for (std::size_t c = 0; c < fixed_.size(); ++c) {
      if (fixed_[c]) points[c].assign(count, static_cast<double>(*fixed_[c]));
    }
    return points;
  }

  // One field of a state may vanish on a slice, so a state is judged as a whole.
  void measure(GivenFunction& function, bool is_state) {
    std::vector<Output> measured = solution_.outputs;
    double solved_to = 0;
    for (std::size_t k = 0; is_state && k < solution_.parts.size(); ++k) {
      const Part& part = solution_.parts[k];
      for (std::size_t f = 0; f < part.sets * part.fields.size(); ++f)
        measured.push_back(
            {"", solved_field(solution_, k, f / part.fields.size(), f % part.fields.size())});
      solved_to = std::fmax(solved_to, error_at_the_slice(part));
    }
    Samples<long double> errors;
    const Samples<double> values = requiring_coverage(
        [&] { return Evaluator(solution_, measured).with_errors(scattered_points(), errors); });
    double size = 0;
    double error = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      for (std::size_t component = 0; component < values[k].size(); ++component) {
        for (std::size_t p = 0; p < values[k][component].size(); ++p) {
          const auto own = static_cast<double>(errors[k][component][p]);
          if (!std::isfinite(values[k][component][p] + own)) continue;
          size = std::max({size, own, std::abs(values[k][component][p])});
          error = std::max(error, own);
        }
      }
      if (k == 0) function.error = error;
    }
    // A field may also be truly small, and then so is its error.
    function.size = std::min(size, function.error * std::pow(10.0, solution_.digits - 2));
    if (!is_state) return;
    function.inherited = size > 0 ? error / size : 0;
    function.solved_to = solved_to;
  }

  [[nodiscard]] double error_at_the_slice(const Part& part) const {
    const auto time = static_cast<double>(fixed_[0].value_or(Big()));
    for (std::size_t slab = 0; slab < part.mesh[time_axis]; ++slab) {
      const CellAxis& side = part.cells[slab * part.domains()].axes[0];
      const auto start = constant_value<double>(solution_.graph, side.start);
      const auto end = constant_value<double>(solution_.graph, side.end);
      if ((time - start) * (time - end) <= 0) return part.error_of_slab(slab);
    }
    return part.error_of_slab(part.mesh[time_axis] - 1);
  }

  Solution solution_;
  Origin origin_;
  std::vector<std::optional<Big>> fixed_;
  std::unique_ptr<Evaluator> evaluator_;
};

}  // namespace

Expr read_output_formula(Solution& solution, const Value& formula) {
  OutputNames names(solution);
  return read_formula(solution.graph, formula, names);
}

std::optional<GivenFunction> solution_function(Solution solution, const Value& setting,
                                               const Need& need) {
  const Value& name = setting.at("output");
  const Expr output = is_name(name.text()) ? OutputNames(solution).datum(name.text())
                                           : read_output_formula(solution, name);
  if (output == no_expr) return {};
  const auto slice = std::make_shared<SolutionSlice>(std::move(solution), output, setting, need);
  GivenFunction function = slice->metadata(need);
  function.rounded = [slice](const Columns<double>& points) { return (*slice)(points); };
  function.precise = [slice](const Columns<Big>& points) { return (*slice)(points); };
  return function;
}

}  // namespace spinfinity
