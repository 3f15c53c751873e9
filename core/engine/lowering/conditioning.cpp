#include "engine/lowering/conditioning.hpp"

#include <algorithm>

namespace spinfinity {
namespace {

// Rows within so many bits of size 1 stay as they are.
constexpr int harmless_bits = 12;
constexpr long double largest_double = 1e290L;
// A sum that loses more is worked out again. One that loses nearly all of `most_bits` is zero.
constexpr long double harmless_loss = 1e-6L;
constexpr long most_bits = 2048;

template <class Real>
Units<Real> sample_points(std::size_t count) {
  constexpr std::array places{0.47, 0.13, 0.89};
  Units<Real> points;
  for (std::size_t axis = 0; axis < max_axes; ++axis) {
    for (std::size_t k = 0; k < count; ++k) points[axis].emplace_back(places[(k + axis) % 3]);
  }
  return points;
}

// What is left of a node's operands, if it is one that can cancel; else 1.
template <class Real>
long double share_left(const Graph& graph, Expr expr, Evaluation<Real>& at) {
  const Node node = graph[expr];
  const bool near_one = graph.is_call(expr, Function::log) || graph.is_call(expr, Function::acos) ||
                        graph.is_call(expr, Function::acosh);
  if (node.op != Op::add && !near_one) return 1;
  const Array<Real>& operand = at(node.a);
  const Array<Real>& result = at(expr);
  long double share = 0;
  for (std::size_t p = 0; p < result.values.size(); ++p) {
    const auto left = static_cast<long double>(
        abs((near_one ? operand.at(p) - 1 : result.at(p)) / operand.at(p)));
    share = std::max(share, std::isnan(left) ? 1 : left);
  }
  return share;
}

// One domain's expressions at a few points, in a type with a wide range.
class Samples {
 public:
  Samples(System& system, std::size_t domain)
      : system_(system),
        graph_(system.graph),
        domain_(system.domains[domain]),
        cell_{graph_, system.whole_time, domain_.places},
        at_(at_points(cell_, sample_points<long double>(3))) {}

  /// The exponent of the largest coefficient, in the fields' units.
  std::optional<int> size_of(const GridRow& row) {
    std::optional<int> size;
    for (const Term& term : row.terms) {
      for (std::size_t p = 0; p < 3; ++p) {
        long double value = at_(term.scale).at(p) * at_(term.mixed).at(p);
        for (const Expr factor : term.factors) value *= factor == one ? 1 : at_(factor).at(p);
        if (value == 0 || !std::isfinite(value)) continue;
        size = std::max(size, std::optional(std::ilogb(value) + system_.scales.of(term.field)));
      }
    }
    return size;
  }

  /// Divides the row by a power of two.
  void rescale(GridRow& row, int exponent) {
    const FieldScales& scales = system_.scales;
    for (Term& term : row.terms) {
      // Where a term mixes its coordinates, that part holds all of its size.
      shift(term.mixed != one ? term.mixed : term.scale, scales.of(term.field) - exponent);
      if (term.is_typical) inputs_.pop_back();
      inputs_.insert(inputs_.end(), term.factors.begin(), term.factors.end());
    }
    for (Expr& coefficient : row.scalar_coefficients) shift(coefficient, scales.common - exponent);
    for (Expr& source : row.sources) shift(source, -exponent);
    if (row.nonlinear != zero) shift(row.nonlinear, -exponent);
    for (Slope& slope : row.slopes) shift(slope.value, system_.unit_of(slope.unknown) - exponent);
  }

  void shift(Expr& expr, int exponent) {
    if (exponent != 0)
      expr = graph_.multiply(graph_.power(graph_.rational(2), graph_.rational(exponent)), expr);
    inputs_.push_back(expr);
  }

  /// Gives the domain the bits that the expressions seen so far need.
  void add_spare_bits() {
    std::erase_if(inputs_, [&](Expr expr) { return graph_.has(expr, trait::given); });
    long bits = 0;
    for_each_node(graph_, inputs_, trait::any, [&](Expr expr) {
      if (graph_[expr].op == Op::list || graph_.has(expr, trait::unknown)) return;
      bits = std::max(bits, bits_for(expr));
      system_.has_delicate_constant |= is_delicate(expr);
    });
    domain_.spare_bits = std::max(domain_.spare_bits, bits);
  }

 private:
  bool is_delicate(Expr expr) {
    if (graph_.has(expr, trait::variable) || !has_first_operand(graph_[expr].op)) return false;
    const long double exact = at_(expr).values[0];
    return std::abs(in_double_(expr).values[0] - exact) > 16 * epsilon<double>() * std::abs(exact);
  }

  long bits_for(Expr expr) {
    const long double size = std::abs(at_(expr).values[0]);
    const bool is_constant = !graph_.has(expr, trait::variable);
    if ((size > largest_double && std::isfinite(size)) ||
        (is_constant && size > 0 && size * largest_double < 1)) {
      return 1;
    }
    long double left = share_left(graph_, expr, at_);
    if (left > harmless_loss) return 0;
    if (left < 1e-17L) {
      const PrecisionScope scope(most_bits);
      if (!precise_) precise_.emplace(at_points(cell_, sample_points<Big>(1)));
      left = share_left(graph_, expr, *precise_);
    }
    // Twice the loss, since one cancellation may feed another.
    return left > std::ldexp(1.0L, 200 - most_bits) ? 32 - 2L * std::ilogb(left) : 0;
  }

  System& system_;
  Graph& graph_;
  Domain& domain_;
  CellGeometry cell_;
  Evaluation<long double> at_;
  Evaluation<double> in_double_{graph_};
  std::optional<Evaluation<Big>> precise_;
  std::vector<Expr> inputs_;
};

int divisor(std::optional<int> size, int common) {
  return size && std::abs(*size - common) > harmless_bits ? *size : common;
}

}  // namespace

void condition_domain(System& system, std::size_t domain) {
  Samples samples(system, domain);
  for (GridRow& row : system.domains[domain].equations)
    samples.rescale(row, divisor(samples.size_of(row), system.scales.common));
  for (std::vector<Expr>& column : system.domains[domain].initial) {
    for (std::size_t field = 0; field < column.size(); ++field)
      samples.shift(column[field], -system.scales.of(field));
  }
  samples.add_spare_bits();
}

void condition_row(System& system, SummedRow& row, bool imposed) {
  std::deque<Samples> samples;
  std::optional<int> size;
  for (const Share& share : row.shares)
    size = std::max(size, samples.emplace_back(system, share.domain).size_of(share.row));
  const int common = system.scales.common;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    samples[k].rescale(row.shares[k].row, imposed ? divisor(size, common) : common);
    samples[k].add_spare_bits();
  }
}

}  // namespace spinfinity
