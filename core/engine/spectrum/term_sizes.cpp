#include "engine/spectrum/term_sizes.hpp"

#include <algorithm>

#include "engine/lowering/coefficients.hpp"
#include "engine/spectrum/eigen_model.hpp"

namespace spinfinity {
namespace {

using Line = std::vector<long double>;

// The equations' coefficients along one axis, with the other coordinates in their middle.
class TermsOnALine {
 public:
  struct Term {
    std::size_t row, power;
    Orders orders;
    Line values;
  };

  TermsOnALine(const Model& model, std::size_t axis, const Line& positions) {
    Graph graph = model.graph;
    const Coefficients coefficients(graph, model);
    Units<long double> coordinates;
    for (std::size_t k = 0; k < max_axes; ++k) coordinates[k] = {coefficients.centre()[k]};
    coordinates[axis] = positions;
    for (const Coefficients::Entry& entry : coefficients.entries) {
      if (entry.row >= coefficients.fields) continue;
      for (const Expr part : {entry.value.real, entry.value.imaginary}) {
        const std::vector<Expr> powers = powers_of_eigenvalue(graph, part);
        Evaluation<long double> at = on_coordinates(graph, coordinates);
        for (std::size_t power = 0; power < powers.size(); ++power) {
          if (powers[power] == zero) continue;
          Term& term = terms.emplace_back(Term{entry.row, power, entry.orders, {}});
          for (std::size_t p = 0; p < positions.size(); ++p)
            term.values.push_back(at(powers[power]).at(p));
        }
      }
    }
  }

  /// That of a row with the largest key.
  template <class Key>
  [[nodiscard]] const Term& leader(std::size_t row, Key key) const {
    return *std::ranges::max_element(
        terms, {}, [&](const Term& term) { return std::pair(term.row == row, key(term)); });
  }

  std::vector<Term> terms;
};

// The power of two at which a lower term has changed by as much as the highest derivative gives on
// that length. If none ever has, that at which one comes closest.
std::optional<int> natural_length_exponent(const Model& model, const Axis& axis, long double origin,
                                           int way) {
  constexpr int widest = 400;
  const int first = origin == 0 ? -widest : std::ilogb(origin) - 30;
  Line positions;
  // A plugin's function or a special one may be slow at huge arguments, so it looks ever further.
  for (const int last : {first + widest / 10, 8, widest}) {
    for (int k = first + static_cast<int>(positions.size()); k <= last; ++k)
      positions.push_back(origin + way * std::ldexp(1.0L, k));
    const TermsOnALine line(model, axis.index, positions);
    Line strengths(positions.size() - 1);
    for (const TermsOnALine::Term& term : line.terms) {
      const TermsOnALine::Term& top =
          line.leader(term.row, [&](const auto& each) { return each.orders[axis.index]; });
      const int lacking = top.orders[axis.index] - term.orders[axis.index];
      for (std::size_t p = 0; term.power == 0 && lacking > 0 && p < strengths.size(); ++p) {
        const long double change =
            term.values[p + 1] / top.values[p + 1] - term.values[p] / top.values[p];
        if (std::isfinite(change))
          strengths[p] += std::ldexp(std::abs(change), lacking * (first + static_cast<int>(p)));
      }
    }
    // A term like u/x^2 beside u_xx has the same strength on every length, and a more singular one
    // has none.
    if (strengths[0] > 1e5) return std::nullopt;
    for (long double& strength : std::span(strengths).subspan(1))
      strength = std::abs(strength - strengths[0]);
    strengths[0] = 0;
    auto found = std::ranges::find_if(strengths, [](long double each) { return each >= 1; });
    if (found == strengths.end() && last < widest) continue;
    if (found == strengths.end()) found = std::ranges::max_element(strengths);
    if (*found > 1e-6) return first + static_cast<int>(found - strengths.begin());
  }
  return std::nullopt;
}

}  // namespace

Model with_natural_lengths(Model model) {
  // An eigenfunction reaches some way beyond that length.
  constexpr int doublings = 2;
  Graph& graph = model.graph;
  for (Axis& axis : model.axes) {
    const auto has_options = [](const Choice& map) { return map.options.size() > 1; };
    if (axis.map.distance == no_expr || std::ranges::any_of(axis.maps, has_options)) continue;
    std::optional<int> exponent;
    for (const auto& [far, near, way] :
         {std::tuple(axis.start, axis.end, -1), std::tuple(axis.end, axis.start, 1)}) {
      if (!graph.is_infinite(far)) continue;
      const long double origin =
          graph.is_infinite(near) ? 0 : constant_value<long double>(graph, near);
      exponent = std::max(exponent, natural_length_exponent(model, axis, origin, way));
    }
    if (!exponent) continue;
    axis.map.distance = graph.multiply(
        graph.power(graph.rational(2), graph.rational(*exponent + doublings)),
        substitute(graph, axis.map.distance, graph.symbol({Symbol::finite_end}), zero));
  }
  return model;
}

double sensitivity_to_coefficients(const Model& model, double size) {
  constexpr int points = 256;
  long double most = 0;
  for (const Axis& axis : model.space()) {
    Graph graph = model.graph;
    const Coefficients coefficients(graph, model);
    const long double middle = coefficients.centre()[axis.index];
    const long double reach = 4 * coefficients.lengths[axis.index];
    const long double start =
        std::max(constant_value<long double>(graph, axis.start), middle - reach);
    const long double end = std::min(constant_value<long double>(graph, axis.end), middle + reach);
    Line positions;
    for (int k = 0; k < points; ++k)
      positions.push_back(std::lerp(start, end, (k + 0.5L) / points));
    const TermsOnALine line(model, axis.index, positions);
    for (const TermsOnALine::Term& term : line.terms) {
      const TermsOnALine::Term& top =
          line.leader(term.row, [](const auto& each) { return each.power; });
      if (term.power > 0 || term.orders != top.orders || top.power == 0) continue;
      long double weight = 0;
      for (const long double value : top.values) weight += std::abs(value) / points;
      for (const long double value : term.values)
        most = std::max(most, std::abs(value) / weight / std::pow(size, top.power - 1));
    }
  }
  // The terms with derivatives balance the others, so they are no larger than those together.
  return size + 2 * static_cast<double>(most);
}

}  // namespace spinfinity
