#include "engine/solution/point_values.hpp"

#include "foundation/expression/guard_digits.hpp"

namespace spinfinity {

// A step on a break takes the side that the fields are from.
template <class Real>
PointValues<Real>::PointValues(const Evaluable& of, Points<Real> points)
    : of_(of),
      points_(std::move(points)),
      fields_(of.parts.size()),
      beside_(of.graph,
              [this](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
                if (symbol.kind != Symbol::coordinate || of_.parts.empty()) return bind(symbol);
                return Array<Real>::list(
                    of_.parts.back().off_the_breaks(points_, of_.solution.index_of(symbol)));
              }),
      values_(
          of.graph,
          [this](const Symbol& symbol, Evaluation<Real>& /*unused*/) { return bind(symbol); },
          &beside_),
      errors_(of.graph, values_, points_[0].size(),
              [this](const Symbol& symbol) { return error_of(symbol); }) {}

template <class Real>
FieldValues<Real>& PointValues<Real>::fields_of(const Symbol& symbol) {
  std::optional<FieldValues<Real>>& part = fields_[symbol.owner];
  if (!part)
    part.emplace(of_.graph, of_.solution, of_.solution.parts[symbol.owner], of_.parts[symbol.owner],
                 points_);
  return *part;
}

template <class Real>
Array<Real> PointValues<Real>::bind(const Symbol& symbol) {
  if (symbol.kind == Symbol::solved_scalar)
    return Array<Real>::single(scalar_of<Real>(of_.solution, symbol));
  if (symbol.kind == Symbol::solved_field) return fields_of(symbol)(symbol);
  const std::vector<Real>& line = points_[of_.solution.index_of(symbol)];
  return is_constant(line) ? Array<Real>::single(line[0]) : Array<Real>::list(line);
}

template <class Real>
Errors PointValues<Real>::error_of(const Symbol& symbol) {
  if (symbol.kind == Symbol::solved_field) return fields_of(symbol).errors(symbol);
  const Part& part = of_.solution.parts[symbol.owner];
  const long double error =
      part.scalar_errors.empty()
          ? part.cells.back().error_estimate * std::abs(scalar_of<double>(of_.solution, symbol))
          : part.scalar_errors[part.block_of(symbol) * part.scalar_names.size() + symbol.index];
  return Errors(points_[0].size(), std::isnan(error) ? 0 : error);
}

template <class Real>
long double PointValues<Real>::error_of_position(Expr expr, std::size_t point) {
  if (!is_big<Real> || !of_.graph.has(expr, trait::position | trait::label)) return 0;
  if (!nudged_) {
    const auto bind_nudged = [this](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
      Array<Real> values = values_(of_.graph.symbol(symbol));
      if (symbol.kind != Symbol::coordinate && symbol.kind != Symbol::label) return values;
      for (Real& x : values.values)
        x *= x == Real(static_cast<double>(x)) ? Real(1) : Real(1) - 8 * epsilon<Real>();
      return values;
    };
    nudged_.emplace(of_.graph, bind_nudged, &beside_);
  }
  const auto change =
      static_cast<long double>((*nudged_)(expr).at(point) - values_(expr).at(point));
  return std::isfinite(change) ? std::abs(change) : 0;
}

template <class Real>
long double PointValues<Real>::error_of_rounding(Expr expr, std::size_t point) {
  if (!rounding_.contains(expr)) rounding_[expr] = rounding_errors(of_.graph, expr, values_);
  return rounding_[expr].at(point);
}

// Evaluates nearby only the terms that fail at the point, since a sum may have thousands.
template <class Real>
Big PointValues<Real>::failing_part(Expr expr, std::size_t point, Evaluation<Big>& nearby) {
  const Node node = of_.graph[expr];
  if (node.op == Op::add || node.op == Op::multiply) {
    for (const auto& [sound, failing] : {std::pair(node.a, node.b), std::pair(node.b, node.a)}) {
      const Real& value = values_(sound).at(point);
      if (!isfinite(value)) continue;
      const Big rest = failing_part(failing, point, nearby);
      if (node.op == Op::add) return rest + Big(value);
      // A factor that is zero or holds a field can change the limit, so it is taken nearby too.
      return rest * (value == 0 || of_.graph.has(sound, trait::given) ? nearby(sound).values[0]
                                                                      : Big(value));
    }
  }
  return nearby(expr).values[0];
}

// The fields are kept fixed at their values. That gives the output's limit only if the factor of
// each field has a limit, which a second try with shifted fields checks.
template <class Real>
std::optional<Real> PointValues<Real>::formula_limit(Expr expr, std::size_t point) {
  bool holds_fields = false;
  const auto with_fields_shifted = [&](int shift) {
    return one_sided_limit(precision_bits<Real>(), [&](const Big& step) {
      Evaluation<Big> nearby(of_.graph, [&](const Symbol& symbol, Evaluation<Big>& /*unused*/) {
        const Expr leaf = of_.graph.symbol(symbol);
        const Big value(values_(leaf).at(point));
        if (symbol.kind == Symbol::solved_scalar) return Array<Big>::single(value);
        if (symbol.kind == Symbol::solved_field) {
          holds_fields = true;
          return Array<Big>::single(value + shift * sqrt(Big(static_cast<long>(leaf))));
        }
        const std::size_t c = of_.solution.index_of(symbol);
        if (!isfinite(value)) return Array<Big>::single((value > 0 ? 1 : -1) / step);
        const std::vector<double> time{static_cast<double>(points_[0][point])};
        const double middle =
            (of_.region.finite_edge(c, false, time)[0] + of_.region.finite_edge(c, true, time)[0]) /
            2;
        return Array<Big>::single(points_[c][point] < middle ? value + step : value - step);
      });
      return failing_part(expr, point, nearby);
    });
  };
  const Big value = with_fields_shifted(0);
  if (!holds_fields || (isfinite(value) && isfinite(with_fields_shifted(1))))
    return convert<Real>(value);
  return std::nullopt;
}

template class PointValues<double>;
template class PointValues<Big>;

}  // namespace spinfinity
