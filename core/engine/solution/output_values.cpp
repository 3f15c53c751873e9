#include "engine/solution/output_values.hpp"

#include <algorithm>

#include "engine/solution/approach.hpp"

namespace spinfinity {
namespace {

// Where so many values in a row have no digit, even as limits, the output is noise in that region.
constexpr int most_useless_limits = 32;

OutputRisk risk_of(const Graph& graph, const Parts& formula) {
  OutputRisk risk;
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

}  // namespace

OutputValues::OutputValues(const Evaluable& of, Rewriter& import,
                           const std::vector<Output>& outputs)
    : of_(of) {
  OutputRisk of_fields;
  for (const Part& part : of.solution.parts) {
    of_fields.at_infinity |= is_unresolved_at_infinity(of.solution, part);
    of_fields.at_an_edge |= of_fields.at_infinity || !part.unbounded.empty();
  }
  ComplexSplitter split(of.graph);
  for (const Output& output : outputs) {
    risks_.push_back(risk_of(of.graph, formulas_.emplace_back(split(import(output.value)))));
    risks_.back().at_an_edge |= of_fields.at_an_edge;
    risks_.back().at_infinity = of_fields.at_infinity;
  }
}

template <class Real>
Samples<Real> OutputValues::operator()(const Points<Real>& points, Samples<long double>* errors) {
  const std::size_t count = points[0].size();
  useless_limits_ = 0;
  Samples<Real> samples(formulas_.size(),
                        std::vector(of_.solution.complex ? 2 : 1, std::vector<Real>(count)));
  if (errors != nullptr)
    errors->assign(samples.size(), std::vector(of_.solution.complex ? 2 : 1, Errors(count)));
  // A block's intermediate values should stay in the cache, and must fit in memory.
  const std::size_t block =
      std::clamp<std::size_t>((is_big<Real> ? 1U << 20U : 1U << 23U) / of_.graph.size(), 1, 256);
  for (std::size_t first = 0; first < count; first += block) {
    std::vector<std::vector<Real>> some;
    some.reserve(points.size());
    for (const auto& line : points)
      some.emplace_back(line.data() + first, line.data() + std::min(first + block, count));
    of_.region.admit(some);
    evaluate_block(std::move(some), first, samples, errors);
  }
  return samples;
}

template <class Real>
void OutputValues::evaluate_block(Points<Real> points, std::size_t first, Samples<Real>& samples,
                                  Samples<long double>* errors) {
  PointValues<Real> at(of_, std::move(points));
  const long double rounding =
      std::max(epsilon<Real>(), std::pow(10.0, 1 - of_.solution.digits) / 2);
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
    std::optional<Approach<Real>> to_point;
    const auto approach = [&]() -> Approach<Real>& {
      return to_point ? *to_point : to_point.emplace(of_, at.points(), p);
    };
    for (std::size_t k = 0; k < formulas_.size(); ++k) {
      for (std::size_t component = 0; component < samples[k].size(); ++component) {
        Measured<Real> found =
            value_or_limit(at, p, formulas_[k][component], risks_[k], errors != nullptr, approach);
        if (errors != nullptr)
          (*errors)[k][component][first + p] =
              found.error + at.error_of_position(formulas_[k][component], p) +
              rounding * std::abs(static_cast<long double>(found.value));
        samples[k][component][first + p] = std::move(found.value);
      }
    }
  }
}

template <class Real, class GetApproach>
Measured<Real> OutputValues::value_or_limit(PointValues<Real>& at, std::size_t p, Expr expr,
                                            const OutputRisk& risk, bool with_error,
                                            const GetApproach& approach) {
  const Real& value = at(expr).at(p);
  if (!isfinite(value)) {
    // A bare field is NaN only where it is known to be unbounded, so it has no limit.
    if (of_.graph[expr].op == Op::symbol && of_.graph[expr].code == Symbol::solved_field &&
        of_.graph[expr].orders == 0)
      return {not_a_number<Real>(), HUGE_VALL};
    if (std::optional<Real> limit = at.formula_limit(expr, p)) {
      const long double error = with_error && isfinite(*limit) ? approach().error_nearby(expr) : 0;
      return {std::move(*limit), error};
    }
    const std::optional<Measured<Real>> found = approach().limit(expr);
    // A limit counts only if its error is finite.
    const bool is_known = found && std::isfinite(found->error);
    return is_known ? *found : Measured<Real>{not_a_number<Real>(), HUGE_VALL};
  }
  if (!with_error && (!risk.at_an_edge || useless_limits_ > most_useless_limits)) return {value, 0};
  const long double error = at.errors(expr)[p] + (with_error ? at.error_of_rounding(expr, p) : 0);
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
  useless_limits_ = helps ? 0 : useless_limits_ + 1;
  return found && (!isfinite(found->value) || !(4 * found->error >= error))
             ? *found
             : Measured<Real>{value, error};
}

template Samples<double> OutputValues::operator()(const Points<double>&, Samples<long double>*);
template Samples<Big> OutputValues::operator()(const Points<Big>&, Samples<long double>*);

}  // namespace spinfinity
