#include "engine/solution/evaluator.hpp"

#include <algorithm>

#include "engine/solution/approach.hpp"
#include "engine/solution/charts.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

// A probe warns if its error is large, or if its cell is far worse than the first slab.
bool is_doubtful(const Part& part, double error) {
  return error > 1e-6 || (error > 1e-10 && error > 1e3 * part.error_of_slab(0));
}

const Solution& checked(const Solution& solution) {
  require_consistent(solution);
  return solution;
}

// Where so many values in a row have no digit, even as limits, the output is noise in that region.
constexpr int most_fruitless = 32;

// An output that may diverge, or lose its digits, where its fields are finite and accurate.
struct Risk {
  bool at_an_edge = false, anywhere = false;
  /// However small its error is there.
  bool at_infinity = false;
};

Risk risk_of(const Graph& graph, const Parts& formula) {
  Risk risk;
  const auto solved = [&](Expr expr) { return graph.has(expr, trait::given); };
  for_each_node(graph, std::array{formula.real, formula.imaginary}, trait::given, [&](Expr expr) {
    const Node node = graph[expr];
    risk.anywhere |= (node.op == Op::divide && solved(node.b)) ||
                     graph.is_call(expr, Function::log) || graph.is_call(expr, Function::tan) ||
                     (node.op == Op::power && graph.as_integer(node.b).value_or(-1) < 0);
    risk.at_an_edge |= risk.anywhere || (node.op == Op::symbol && node.orders != 0) ||
                       (node.op == Op::divide && graph.has(node.b, trait::position));
  });
  return risk;
}

// A field that is unbounded at infinity leaves the last cell far worse than the others.
bool is_unresolved_at_infinity(const Solution& solution, const Part& part) {
  const double best = std::ranges::min(part.cells, {}, &Cell::error_estimate).error_estimate;
  return std::ranges::any_of(part.cells, [&](const Cell& cell) {
    return cell.error_estimate > std::clamp(1e3 * best, 1e-10, 1e-6) &&
           std::ranges::any_of(cell.axes, [&](const CellAxis& side) {
             return side.has_infinite_end(solution.graph);
           });
  });
}

// With two digits, and null if it is not known.
Value error_value(long double error) {
  if (error > 0 && error < 1e-300L) return Value::real(Big(error).text(2));
  return std::isfinite(static_cast<double>(error))
             ? to_double(brief(1.05 * static_cast<double>(error)))
             : HUGE_VAL;
}

}  // namespace

class Evaluator::Implementation {
 public:
  Implementation(const Solution& solution, const std::vector<Output>& outputs)
      : solution_(checked(solution)),
        import_(solution.graph, graph_,
                [this](const Symbol& symbol) { return zero_if_zero(symbol); }),
        parts_(geometries()),
        region_(graph_, import_, solution, parts_) {
    Risk of_fields;
    for (const Part& part : solution.parts) {
      of_fields.at_infinity |= is_unresolved_at_infinity(solution, part);
      of_fields.at_an_edge |= of_fields.at_infinity || !part.unbounded.empty();
    }
    ComplexSplitter split(graph_);
    for (const Output& output : outputs) {
      names_.push_back(output.name);
      risks_.push_back(risk_of(graph_, formulas_.emplace_back(split(import_(output.value)))));
      risks_.back().at_an_edge |= of_fields.at_an_edge;
      risks_.back().at_infinity = of_fields.at_infinity;
    }
  }

  template <class Real>
  Samples<Real> evaluate(const std::vector<std::vector<Real>>& points,
                         Samples<long double>* errors = nullptr) {
    const auto same_length = [&](const std::vector<Real>& line) {
      return line.size() == points[0].size();
    };
    if (points.size() != solution_.coordinates.size() ||
        !std::all_of(points.begin(), points.end(), same_length)) {
      refuse({}, "each point needs " + counted(solution_.coordinates.size(), "coordinate"));
    }
    const std::size_t count = points[0].size();
    fruitless_ = 0;
    Samples<Real> samples(formulas_.size(),
                          std::vector(solution_.complex ? 2 : 1, std::vector<Real>(count)));
    if (errors != nullptr)
      errors->assign(samples.size(), std::vector(solution_.complex ? 2 : 1, Errors(count)));
    // A block's intermediate values should stay in the cache, and must fit in memory.
    const std::size_t block =
        std::clamp<std::size_t>((is_big<Real> ? 1U << 20U : 1U << 23U) / graph_.size(), 1, 256);
    for (std::size_t first = 0; first < count; first += block) {
      std::vector<std::vector<Real>> some;
      some.reserve(points.size());
      for (const auto& line : points)
        some.emplace_back(line.data() + first, line.data() + std::min(first + block, count));
      region_.admit(some);
      evaluate_block(std::move(some), first, samples, errors);
    }
    return samples;
  }

  std::vector<std::vector<double>> locate(std::vector<std::vector<double>> points) const {
    for (std::size_t c = 0; c < points.size() && !points[0].empty(); ++c) {
      const std::vector<double> start = region_.finite_edge(c, false, points[0]);
      const std::vector<double> end = region_.finite_edge(c, true, points[0]);
      for (std::size_t p = 0; p < start.size(); ++p)
        points[c][p] = std::lerp(start[p], end[p], points[c][p]);
    }
    return points;
  }

  template <class Real>
  [[nodiscard]] Points<Real> admitted(const Chart& chart, const Points<Real>& given,
                                      const Origin& origin) const {
    Points<Real> own = from_chart(solution_, chart, given);
    if (own[0].empty()) return own;
    region_.admit(own, origin, [&](std::size_t p) {
      std::vector<std::string> parts;
      for (std::size_t k = 0; k < chart.names.size(); ++k)
        parts.push_back(chart.names[k] + " = " + shortest(static_cast<double>(given[k][p])));
      return "at " + join(parts) + ", ";
    });
    return own;
  }

  // A chart of an edge has its points on it exactly.
  [[nodiscard]] std::vector<std::size_t> near_an_end(const Chart& chart,
                                                     const Points<double>& own) const {
    std::vector<std::size_t> found;
    if (chart.names.size() < chart.own.size() || own[0].empty()) return found;
    const double start = region_.edge<double>(0, false, {own[0][0]})[0];
    const double end = region_.edge<double>(0, true, {own[0][0]})[0];
    for (std::size_t p = 0; p < own[0].size(); ++p) {
      if (std::abs(own[0][p] - start) < 1e-4 * std::abs(start) ||
          std::abs(own[0][p] - end) < 1e-4 * std::abs(end))
        found.push_back(p);
    }
    return found;
  }

  template <class Real>
  Value probes(std::span<const Value> positions, bool with_errors) {
    Value list = Value::array();
    std::vector<std::vector<Real>> points(solution_.coordinates.size());
    for (const Value& position : positions)
      list.push_back(Value::table({{"at", read_point(position, points)}}));
    const bool is_estimated = std::ranges::none_of(
        solution_.parts, [](const Part& part) { return std::isnan(part.cells[0].error_estimate); });
    Samples<long double> errors;
    const Samples<Real> samples = evaluate(points, with_errors && is_estimated ? &errors : nullptr);
    std::vector<std::vector<std::size_t>> cells;
    for (PartGeometry& part : parts_) cells.push_back(part.cells_at(points));
    for (std::size_t p = 0; p < positions.size(); ++p) {
      Value& probe = list.items()[p];
      probe["values"] = values_at(samples, p);
      if (!is_estimated) {
        probe["errors"] = Value();
        probe["error_estimate"] = Value();
        continue;
      }
      for (std::size_t k = 0; k < errors.size(); ++k) {
        const bool diverges = probe["values"].items()[k].is_null();
        probe["errors"][names_[k]] = error_value(
            diverges ? HUGE_VALL
                     : std::hypot(errors[k][0][p], solution_.complex ? errors[k][1][p] : 0));
      }
      double error = 0;
      bool doubtful = false;
      for (std::size_t k = 0; k < parts_.size(); ++k) {
        const Part& part = solution_.parts[k];
        const double here = part.cells[cells[k][p]].error_estimate;
        error = std::max(error, here);
        doubtful |= is_doubtful(part, here);
      }
      probe["error_estimate"] = error;
      if (doubtful)
        probe["warning"] =
            "the solution is not resolved here: its estimated relative error is " + brief(error);
    }
    return list;
  }

  void require_inside(const Value& position) {
    Points<Big> points(solution_.coordinates.size());
    read_point(position, points);
  }

  template <class Real>
  Value at_first_corner() {
    Points<Real> corner;
    for (const Coordinate& coordinate : solution_.coordinates)
      corner.push_back({constant_value<Real>(solution_.graph, coordinate.start)});
    return values_at(evaluate(corner), 0);
  }

  // Big takes a probe such as 0.999999999 as it was typed, which matters beside a logarithm.
  [[nodiscard]] bool affords_big(std::size_t probe_count) const {
    std::size_t coefficients = 0;
    for (const Part& part : solution_.parts)
      coefficients += part.cells.front().coefficients.rounded.size();
    return solution_.digits > 16 || coefficients * (probe_count + 20) < 3'000'000;
  }

  [[nodiscard]] int digits() const { return solution_.digits; }

 private:
  std::deque<PartGeometry> geometries() {
    std::deque<PartGeometry> parts;
    for (const Part& part : solution_.parts) parts.emplace_back(graph_, import_, solution_, part);
    return parts;
  }

  template <class Real>
  [[nodiscard]] Value values_at(const Samples<Real>& samples, std::size_t point) const {
    std::vector<std::pair<std::string, Value>> values;
    for (std::size_t k = 0; k < samples.size(); ++k) {
      Value parts = Value::array();
      for (const std::vector<Real>& component : samples[k])
        parts.push_back(number_value(component[point], solution_.digits));
      const bool diverges = parts.items().front().is_null() || parts.items().back().is_null();
      values.emplace_back(names_[k], diverges            ? Value()
                                     : solution_.complex ? parts
                                                         : parts.items()[0]);
    }
    return Value::table(std::move(values));
  }

  // Appends the point, and returns it as the summary shows it.
  template <class Real>
  Value read_point(Value position, std::vector<std::vector<Real>>& points) {
    const Chart* chart = chart_of(solution_, position);
    const std::vector<std::string> names = solution_.names_in(chart);
    Value shown = Value::table();
    std::vector<std::vector<Real>> point;
    for (const std::string& name : names) {
      const Value* given = position.find(name);
      if (given == nullptr)
        refuse(origin_of(position, name), "this key is missing; a point needs " + join(names));
      Names none;
      const Real& x =
          point.emplace_back(1, constant_value<Real>(graph_, read_position(graph_, *given, none)))
              .front();
      shown[name] = given->is_number() || !isfinite(x) ? *given : number_value(x, solution_.digits);
    }
    if (chart != nullptr) {
      point = admitted(*chart, point, position.origin);
    } else {
      region_.admit(point, position.origin);
    }
    for (std::size_t c = 0; c < point.size(); ++c) points[c].push_back(point[c][0]);
    return shown;
  }

  // A scalar that is zero takes its term with it, even one that diverges.
  [[nodiscard]] Expr zero_if_zero(Symbol symbol) const {
    if (symbol.kind != Symbol::solved_scalar) return no_expr;
    for (std::size_t c = 0; c < solution_.parts[symbol.owner].components; ++c) {
      symbol.component = static_cast<Symbol::Component>(c);
      if (scalar_of<Big>(solution_, symbol) != 0) return no_expr;
    }
    return zero;
  }

  template <class Real>
  void evaluate_block(Points<Real> points, std::size_t first, Samples<Real>& samples,
                      Samples<long double>* errors) {
    const Evaluable evaluable{solution_, graph_, parts_, region_};
    PointValues<Real> at(evaluable, std::move(points));
    const long double rounding =
        std::max(epsilon<Real>(), std::pow(10.0, 1 - solution_.digits) / 2);
    const auto is_plain = [&](std::size_t k, std::size_t component) {
      return !risks_[k].at_an_edge && std::isfinite(largest(at(formulas_[k][component]).values));
    };
    bool all_plain = errors == nullptr;
    for (std::size_t k = 0; all_plain && k < formulas_.size(); ++k) {
      for (std::size_t component = 0; component < samples[k].size(); ++component) {
        all_plain &= is_plain(k, component);
        const Array<Real>& values = at(formulas_[k][component]);
        for (std::size_t p = 0; p < at.points()[0].size(); ++p)
          samples[k][component][first + p] = values.at(p);
      }
    }
    for (std::size_t p = 0; !all_plain && p < at.points()[0].size(); ++p) {
      std::optional<Approach<Real>> way;
      const auto approach = [&]() -> Approach<Real>& {
        return way ? *way : way.emplace(evaluable, at.points(), p);
      };
      for (std::size_t k = 0; k < formulas_.size(); ++k) {
        for (std::size_t component = 0; component < samples[k].size(); ++component) {
          Measured<Real> found =
              value_at(at, p, formulas_[k][component], risks_[k], errors != nullptr, approach);
          if (errors != nullptr)
            (*errors)[k][component][first + p] =
                found.error + at.error_of_position(formulas_[k][component], p) +
                rounding * std::abs(static_cast<long double>(found.value));
          samples[k][component][first + p] = std::move(found.value);
        }
      }
    }
  }

  template <class Real, class Way>
  Measured<Real> value_at(PointValues<Real>& at, std::size_t p, Expr expr, const Risk& risk,
                          bool with_error, const Way& approach) {
    const Real& value = at(expr).at(p);
    if (!isfinite(value)) {
      // A field itself is lost only where it is known to be unbounded.
      if (graph_[expr].op == Op::symbol && graph_[expr].code == Symbol::solved_field &&
          graph_[expr].orders == 0)
        return {not_a_number<Real>(), HUGE_VALL};
      if (std::optional<Real> limit = at.formula_limit(expr, p)) {
        const long double error =
            with_error && isfinite(*limit) ? approach().error_nearby(expr) : 0;
        return {std::move(*limit), error};
      }
      const std::optional<Measured<Real>> found = approach().limit(expr);
      // With nothing to show for a limit, a value that is lost stays so.
      const bool is_known = found && std::isfinite(found->error);
      return is_known ? *found : Measured<Real>{not_a_number<Real>(), HUGE_VALL};
    }
    if (!with_error && (!risk.at_an_edge || fruitless_ > most_fruitless)) return {value, 0};
    const long double error = at.errors(expr)[p];
    const long double size = std::abs(static_cast<long double>(value));
    const bool is_suspect =
        risk.at_infinity &&
        std::ranges::any_of(at.points(), [p](const auto& line) { return !isfinite(line[p]); });
    if (!is_suspect && (!risk.at_an_edge || error <= 1e-4L * size)) return {value, error};
    if (!(risk.anywhere && !(error < 0.3L * size)) && !approach().is_on_an_edge())
      return {value, error};
    const std::optional<Measured<Real>> found = approach().limit(expr);
    const bool helps =
        found && (!isfinite(found->value) || found->error < 1e-3 * magnitude(found->value));
    fruitless_ = helps ? 0 : fruitless_ + 1;
    return found && (!isfinite(found->value) || !(4 * found->error >= error))
               ? *found
               : Measured<Real>{value, error};
  }

  const Solution& solution_;
  Graph graph_;
  Rewriter import_;
  std::deque<PartGeometry> parts_;
  Region region_;
  std::vector<std::string> names_;
  std::vector<Parts> formulas_;
  std::vector<Risk> risks_;
  int fruitless_ = 0;
};

Evaluator::Evaluator(const Solution& solution) : Evaluator(solution, solution.outputs) {}
Evaluator::Evaluator(const Solution& solution, const std::vector<Output>& outputs)
    : implementation_(std::make_unique<Implementation>(solution, outputs)) {}
Evaluator::~Evaluator() = default;
Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&&) noexcept = default;

template <class Real>
Samples<Real> Evaluator::operator()(const std::vector<std::vector<Real>>& points) {
  return implementation_->evaluate(points);
}
template Samples<double> Evaluator::operator()(const std::vector<std::vector<double>>&);
template Samples<Big> Evaluator::operator()(const std::vector<std::vector<Big>>&);

Samples<double> Evaluator::operator()(const Chart& chart,
                                      const std::vector<std::vector<double>>& points) {
  const Points<double> own = implementation_->admitted(chart, points, {});
  Samples<double> samples = implementation_->evaluate(own);
  // Far out, a double cannot tell how close a point is to the end of time.
  const std::vector<std::size_t> far = implementation_->near_an_end(chart, own);
  if (far.empty()) return samples;
  const PrecisionScope scope(working_bits(implementation_->digits()) + 64);
  Points<Big> given(points.size());
  for (std::size_t c = 0; c < points.size(); ++c) {
    for (const std::size_t p : far) given[c].emplace_back(points[c][p]);
  }
  const Samples<Big> precise =
      implementation_->evaluate(implementation_->admitted(chart, given, {}));
  for (std::size_t k = 0; k < samples.size(); ++k) {
    for (std::size_t c = 0; c < samples[k].size(); ++c) {
      for (std::size_t p = 0; p < far.size(); ++p)
        samples[k][c][far[p]] = static_cast<double>(precise[k][c][p]);
    }
  }
  return samples;
}

Samples<double> Evaluator::with_errors(const std::vector<std::vector<double>>& points,
                                       Samples<long double>& errors) {
  if (implementation_->digits() == 16) return implementation_->evaluate(points, &errors);
  const PrecisionScope scope(working_bits(implementation_->digits()));
  Points<Big> precise(points.size());
  std::ranges::transform(points, precise.begin(), convert_all<Big, double>);
  Samples<double> rounded;
  for (const Points<Big>& output : implementation_->evaluate(precise, &errors))
    std::ranges::transform(output, std::back_inserter(rounded.emplace_back()),
                           convert_all<double, Big>);
  return rounded;
}

std::vector<std::vector<double>> Evaluator::locate(
    const std::vector<std::vector<double>>& fractions) {
  return implementation_->locate(fractions);
}

Value Evaluator::probes(std::span<const Value> positions, bool with_errors) {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  return implementation_->affords_big(positions.size())
             ? implementation_->probes<Big>(positions, with_errors)
             : implementation_->probes<double>(positions, with_errors);
}

void Evaluator::require_inside(const Value& position) {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  implementation_->require_inside(position);
}

Value Evaluator::at_first_corner() {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  return implementation_->affords_big(1) ? implementation_->at_first_corner<Big>()
                                         : implementation_->at_first_corner<double>();
}

Value number_value(const Big& number, int digits) {
  if (digits <= 16 || !isfinite(number)) return static_cast<double>(number) + 0.0;
  return Value::real(number.text(digits));
}

}  // namespace spinfinity
