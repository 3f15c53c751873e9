#include "engine/solution/evaluator.hpp"

#include <algorithm>

#include "engine/solution/field_values.hpp"
#include "engine/solution/region.hpp"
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

}  // namespace

class Evaluator::Implementation {
 public:
  Implementation(const Solution& solution, const std::vector<Output>& outputs)
      : solution_(checked(solution)),
        import_(solution.graph, graph_,
                [this](const Symbol& symbol) { return zero_if_zero(symbol); }),
        parts_(geometries()),
        region_(graph_, import_, solution, parts_) {
    ComplexSplitter split(graph_);
    for (const Output& output : outputs) {
      names_.push_back(output.name);
      formulas_.push_back(split(import_(output.value)));
    }
  }

  template <class Real>
  Samples<Real> evaluate(const std::vector<std::vector<Real>>& points) {
    const auto same_length = [&](const std::vector<Real>& line) {
      return line.size() == points[0].size();
    };
    if (points.size() != solution_.coordinates.size() ||
        !std::all_of(points.begin(), points.end(), same_length)) {
      refuse({}, "each point needs " + counted(solution_.coordinates.size(), "coordinate"));
    }
    const std::size_t count = points[0].size();
    Samples<Real> samples(formulas_.size(),
                          std::vector(solution_.complex ? 2 : 1, std::vector<Real>(count)));
    // A block's intermediate values should stay in the cache, and must fit in memory.
    const std::size_t block =
        std::clamp<std::size_t>((is_big<Real> ? 1U << 20U : 1U << 24U) / graph_.size(), 1, 256);
    for (std::size_t first = 0; first < count; first += block) {
      std::vector<std::vector<Real>> some;
      some.reserve(points.size());
      for (const auto& line : points)
        some.emplace_back(line.data() + first, line.data() + std::min(first + block, count));
      region_.admit(some);
      evaluate_block(some, first, samples);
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
  Value probes(std::span<const Value> positions) {
    Value list = Value::array();
    std::vector<std::vector<Real>> points(solution_.coordinates.size());
    for (const Value& position : positions)
      list.push_back(Value::table({{"at", read_point(position, points)}}));
    const Samples<Real> samples = evaluate(points);
    std::vector<std::vector<std::size_t>> cells;
    for (PartGeometry& part : parts_) cells.push_back(part.cells_at(points));
    for (std::size_t p = 0; p < positions.size(); ++p) {
      Value& probe = list.items()[p];
      probe["values"] = values_at(samples, p);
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
    std::vector<std::string> names;
    names.reserve(points.size());
    for (const Coordinate& coordinate : solution_.coordinates) names.push_back(coordinate.name);
    expect_keys(position, names);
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
    region_.admit(point, position.origin);
    for (std::size_t c = 0; c < point.size(); ++c) points[c].push_back(point[c][0]);
    return shown;
  }

  // A scalar that is zero takes its term with it, even one that diverges.
  [[nodiscard]] Expr zero_if_zero(Symbol symbol) const {
    if (symbol.kind != Symbol::solved_scalar) return no_expr;
    for (std::size_t c = 0; c < solution_.parts[symbol.owner].components; ++c) {
      symbol.component = static_cast<Symbol::Component>(c);
      if (scalar<double>(symbol) != 0) return no_expr;
    }
    return zero;
  }

  template <class Real>
  [[nodiscard]] Real scalar(const Symbol& symbol) const {
    const Part& part = solution_.parts[symbol.owner];
    return read_number<Real>(part.scalars,
                             part.block_of(symbol) * part.scalar_names.size() + symbol.index);
  }

  template <class Real>
  void evaluate_block(const Points<Real>& points, std::size_t first, Samples<Real>& samples) {
    std::vector<std::optional<FieldValues<Real>>> fields(parts_.size());
    const auto bind = [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
      if (symbol.kind == Symbol::solved_scalar) return Array<Real>::single(scalar<Real>(symbol));
      if (symbol.kind != Symbol::solved_field)
        return Array<Real>::list(points[solution_.index_of(symbol)]);
      auto& part = fields[symbol.owner];
      if (!part)
        part.emplace(graph_, solution_, solution_.parts[symbol.owner], parts_[symbol.owner],
                     points);
      return (*part)(symbol);
    };
    // A step on a break takes the side that the fields are from.
    Evaluation<Real> beside(graph_, [&](const Symbol& symbol, Evaluation<Real>& self) {
      if (symbol.kind != Symbol::coordinate || parts_.empty()) return bind(symbol, self);
      return Array<Real>::list(parts_.back().off_the_breaks(points, solution_.index_of(symbol)));
    });
    Evaluation<Real> evaluation(graph_, bind, &beside);
    for (std::size_t k = 0; k < formulas_.size(); ++k) {
      for (std::size_t component = 0; component < samples[k].size(); ++component) {
        const Expr expr = formulas_[k][component];
        const Array<Real>& values = evaluation(expr);
        for (std::size_t p = 0; p < points[0].size(); ++p) {
          const Real& value = values.at(p);
          samples[k][component][first + p] =
              isfinite(value) ? value : limit(expr, points, p, evaluation);
        }
      }
    }
  }

  // Evaluates nearby only the terms that fail at the point, since a sum may have thousands.
  template <class Real>
  Big failing_part(Expr expr, std::size_t p, Evaluation<Real>& known, Evaluation<Big>& nearby) {
    const Node node = graph_[expr];
    if (node.op == Op::add || node.op == Op::multiply) {
      for (const auto& [sound, failing] : {std::pair(node.a, node.b), std::pair(node.b, node.a)}) {
        const Real& value = known(sound).at(p);
        if (!isfinite(value)) continue;
        const Big rest = failing_part(failing, p, known, nearby);
        if (node.op == Op::add) return rest + Big(value);
        // A factor that vanishes may tame the rest, and one that holds a field might not.
        return rest * (value == 0 || graph_.has(sound, trait::given) ? nearby(sound).values[0]
                                                                     : Big(value));
      }
    }
    return nearby(expr).values[0];
  }

  // The formula's limit from inside the domain, with the fields held at their values. That is the
  // output's limit only if what multiplies each field has one, so other values must give one too.
  template <class Real>
  Real limit(Expr expr, const std::vector<std::vector<Real>>& points, std::size_t p,
             Evaluation<Real>& known) {
    const auto with_fields_shifted = [&](int shift) {
      return one_sided_limit(precision_bits<Real>(), [&](const Big& step) {
        Evaluation<Big> nearby(graph_, [&](const Symbol& symbol, Evaluation<Big>& /*unused*/) {
          const Expr leaf = graph_.symbol(symbol);
          const Big value(known(leaf).at(p));
          if (symbol.kind == Symbol::solved_scalar) return Array<Big>::single(value);
          if (symbol.kind == Symbol::solved_field)
            return Array<Big>::single(value + shift * sqrt(Big(static_cast<long>(leaf))));
          const std::size_t c = solution_.index_of(symbol);
          if (!isfinite(value)) return Array<Big>::single((value > 0 ? 1 : -1) / step);
          const std::vector<double> time{static_cast<double>(points[0][p])};
          const double middle =
              (region_.finite_edge(c, false, time)[0] + region_.finite_edge(c, true, time)[0]) / 2;
          return Array<Big>::single(points[c][p] < middle ? value + step : value - step);
        });
        return failing_part(expr, p, known, nearby);
      });
    };
    const Big value = with_fields_shifted(0);
    return isfinite(value) && isfinite(with_fields_shifted(1)) ? convert<Real>(value)
                                                               : not_a_number<Real>();
  }

  const Solution& solution_;
  Graph graph_;
  Rewriter import_;
  std::deque<PartGeometry> parts_;
  Region region_;
  std::vector<std::string> names_;
  std::vector<Parts> formulas_;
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

std::vector<std::vector<double>> Evaluator::locate(
    const std::vector<std::vector<double>>& fractions) {
  return implementation_->locate(fractions);
}

Value Evaluator::probes(std::span<const Value> positions) {
  const PrecisionScope scope(working_bits(implementation_->digits()));
  return implementation_->affords_big(positions.size())
             ? implementation_->probes<Big>(positions)
             : implementation_->probes<double>(positions);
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
