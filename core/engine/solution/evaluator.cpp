#include "engine/solution/evaluator.hpp"

#include <algorithm>

#include "engine/solution/charts.hpp"
#include "engine/solution/output_values.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

// A probe warns if its error is large, or if its cell is far worse than the first slab.
bool deserves_warning(const Part& part, double error) {
  return error > 1e-6 || (error > 1e-10 && error > 1e3 * part.error_of_slab(0));
}

const Solution& checked(const Solution& solution) {
  require_consistent(solution);
  return solution;
}

}  // namespace

class Evaluator::Implementation {
 public:
  Implementation(const Solution& solution, const std::vector<Output>& outputs)
      : solution_(checked(solution)),
        import_(solution.graph, graph_,
                [this](const Symbol& symbol) { return drop_zero_scalar(symbol); }),
        parts_(geometries()),
        region_(graph_, import_, solution, parts_),
        outputs_({solution_, graph_, parts_, region_}, import_, outputs) {
    for (const Output& output : outputs) names_.push_back(output.name);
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
    return outputs_(points, errors);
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

  // None for a chart of an edge, whose points lie on that edge exactly.
  [[nodiscard]] std::vector<std::size_t> near_an_end_of_time(const Chart& chart,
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
        long double bound = std::hypot(errors[k][0][p], solution_.complex ? errors[k][1][p] : 0);
        // A double may have underflowed.
        if (!is_big<Real> && bound > 0) bound += std::numeric_limits<double>::denorm_min();
        probe["errors"][names_[k]] = error_value(diverges ? HUGE_VALL : bound);
      }
      double error = 0;
      bool warns = false;
      for (std::size_t k = 0; k < parts_.size(); ++k) {
        const Part& part = solution_.parts[k];
        const double here = part.cells[cells[k][p]].error_estimate;
        error = std::max(error, here);
        warns |= deserves_warning(part, here);
      }
      probe["error_estimate"] = error;
      if (warns)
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
  [[nodiscard]] bool can_use_big(std::size_t probe_count) const {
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

  // A scalar that is zero becomes an exact zero. That removes its term, even one that diverges.
  [[nodiscard]] Expr drop_zero_scalar(Symbol symbol) const {
    if (symbol.kind != Symbol::solved_scalar) return no_expr;
    for (std::size_t c = 0; c < solution_.parts[symbol.owner].components; ++c) {
      symbol.component = static_cast<Symbol::Component>(c);
      if (scalar_of<Big>(solution_, symbol) != 0) return no_expr;
    }
    return zero;
  }

  const Solution& solution_;
  Graph graph_;
  Rewriter import_;
  std::deque<PartGeometry> parts_;
  Region region_;
  OutputValues outputs_;
  std::vector<std::string> names_;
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
  const std::vector<std::size_t> far = implementation_->near_an_end_of_time(chart, own);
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
  return implementation_->can_use_big(positions.size())
             ? implementation_->probes<Big>(positions, with_errors)
             : implementation_->probes<double>(positions, with_errors);
}

void Evaluator::require_inside(const Value& position) {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  implementation_->require_inside(position);
}

Value Evaluator::at_first_corner() {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  return implementation_->can_use_big(1) ? implementation_->at_first_corner<Big>()
                                         : implementation_->at_first_corner<double>();
}

Value number_value(const Big& number, int digits) {
  const auto rounded = static_cast<double>(number);
  const bool fits_a_double = digits <= 16 && (number == 0 || std::isnormal(rounded));
  if (fits_a_double || !isfinite(number)) return rounded + 0.0;
  return Value::real(number.text(digits));
}

Value error_value(long double error) {
  if (!std::isfinite(error)) return HUGE_VAL;
  const long double raised = 1.05L * error;
  if (error > 0 && !std::isnormal(static_cast<double>(raised)))
    return Value::real(Big(raised).text(2));
  return to_double(brief(static_cast<double>(raised)));
}

}  // namespace spinfinity
