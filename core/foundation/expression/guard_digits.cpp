#include "foundation/expression/guard_digits.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "foundation/expression/rewrite.hpp"

namespace spinfinity {
namespace {

// A result may lose so many bits.
constexpr double harmless_bits = 4;
// The precision rises until it exceeds both so many bits and so many times the wanted bits. A value
// that is then still below its rounding error is zero.
constexpr long enough_bits = 3000, enough_times = 12;

// The binary exponent, which is minus infinity for zero and not a number for what is not finite.
template <class Real>
double exponent_of(const Real& x) {
  if constexpr (is_big<Real>) {
    if (mpfr_regular_p(x.get())) return static_cast<double>(mpfr_get_exp(x.get()) - 1);
    return mpfr_zero_p(x.get()) ? -HUGE_VAL : NAN;
  } else {
    const auto rounded = static_cast<double>(x);
    if (std::isnormal(rounded))
      return static_cast<int>(std::bit_cast<std::uint64_t>(rounded) >> 52U & 0x7FFU) - 1023;
    if (!isfinite(x)) return NAN;
    return x == 0 ? -HUGE_VAL : std::ilogb(x);
  }
}

// The larger; not a number if either is not.
double most(double a, double b) { return a > b || std::isnan(a) ? a : b; }

// The exponent of the slope of a function, from those of its argument and its value.
double slope_of(Function function, double argument, double value) {
  using enum Function;
  switch (function) {
    case sin:
    case cos:
    case atan:
    case tanh:
    case asinh:
    case erf:
    case abs:
      return 0;
    case exp:
      return value;
    case log:
      return -argument;
    case sqrt:
      return value - argument;
    default:
      return std::max({value - argument, value, 0.0});
  }
}

// A running bound on rounding errors: the exponent of each, in units of the spacing of numbers
// at 1.
template <class Real>
class RoundingErrors {
 public:
  RoundingErrors(const Graph& graph, Evaluation<Real>& values) : graph_(graph), values_(values) {}

  const std::vector<double>& operator()(Expr expr) {
    if (const std::uint32_t place = places_.find(expr)) return known_[place - 1];
    const Node node = graph_[expr];
    const std::vector<Real>& own = values_(expr).values;
    const bool is_exact = node.op == Op::symbol || graph_.as_integer(expr).has_value();
    std::vector<double> errors(own.size(), -HUGE_VAL);
    if (!is_exact) std::ranges::transform(own, errors.begin(), exponent_of<Real>);
    if (graph_.is_call(expr, Function::extreme)) {
      add_chosen(graph_.arguments_of(expr), errors);
    } else if (node.op == Op::function || node.op == Op::callback) {
      if (!graph_.is_call(expr, Function::precisely)) add_arguments(expr, errors);
    } else if (has_second_operand(node.op)) {
      add_operands(node, errors);
    }
    known_.push_back(std::move(errors));
    places_.insert(expr, static_cast<std::uint32_t>(known_.size()));
    return known_.back();
  }

 private:
  static double at(const std::vector<double>& line, std::size_t p) {
    return line[line.size() == 1 ? 0 : p];
  }

  static bool has_sure_sign(const Real& x, double error) {
    return error - exponent_of(x) < static_cast<double>(precision_bits<Real>()) - harmless_bits;
  }

  void add_arguments(Expr call, std::vector<double>& errors) {
    const bool is_step = graph_.is_call(call, step_functions);
    const std::vector<double> own = errors;
    const auto function = static_cast<Function>(graph_[call].code);
    for (const Expr argument : graph_.arguments_of(call)) {
      const std::vector<double>& carried = (*this)(argument);
      const Array<Real>& x = values_(argument);
      for (std::size_t p = 0; p < errors.size(); ++p) {
        if (at(carried, p) == -HUGE_VAL || (is_step && has_sure_sign(x.at(p), at(carried, p))))
          continue;
        errors[p] =
            most(errors[p], at(carried, p) + slope_of(function, exponent_of(x.at(p)), own[p]));
      }
    }
  }

  // The argument that is not chosen has no say, unless rounding could have chosen it.
  void add_chosen(const std::vector<Expr>& arguments, std::vector<double>& errors) {
    const std::vector<double>& of_a = (*this)(arguments[0]);
    const std::vector<double>& of_b = (*this)(arguments[1]);
    const std::vector<double>& of_lead = (*this)(arguments[2]);
    const Array<Real>& lead = values_(arguments[2]);
    for (std::size_t p = 0; p < errors.size(); ++p) {
      const double chosen = at(lead.at(p) >= 0 ? of_a : of_b, p);
      const bool is_sure = !isfinite(lead.at(p)) || has_sure_sign(lead.at(p), at(of_lead, p));
      errors[p] = most(errors[p], is_sure ? chosen : most(at(of_a, p), at(of_b, p)));
    }
  }

  void add_operands(const Node& node, std::vector<double>& errors) {
    const std::vector<double>& of_a = (*this)(node.a);
    const std::vector<double>& of_b = (*this)(node.b);
    const Array<Real>& left = values_(node.a);
    const Array<Real>& right = values_(node.b);
    for (std::size_t p = 0; p < errors.size(); ++p) {
      const double a = exponent_of(left.at(p));
      const double b = exponent_of(right.at(p));
      const double error_a = at(of_a, p);
      const double error_b = at(of_b, p);
      const double own = errors[p];
      const auto of_product = [&] {
        const double both = error_a + error_b - static_cast<double>(precision_bits<Real>());
        return most(most(error_a + b, error_b + a), both);
      };
      const double carried = node.op == Op::add        ? most(error_a, error_b)
                             : node.op == Op::multiply ? of_product()
                             : node.op == Op::divide   ? most(error_a, own + error_b) - b
                             : a == -HUGE_VAL          ? error_a
                                                       : own + error_a - a;
      errors[p] = most(own, carried);
    }
  }

  const Graph& graph_;
  Evaluation<Real>& values_;
  NodeMap places_;
  std::deque<std::vector<double>> known_;
};

template <class Real>
class Guard {
 public:
  Guard(const Graph& graph, Expr expr, Evaluation<Real>& own, Evaluation<Real>* beside)
      : graph_(graph), expr_(expr), own_(own), beside_(beside) {
    for_each_node(graph, {&expr, 1}, trait::variable, [&](Expr part) {
      if (graph[part].op != Op::symbol) return;
      symbols_.push_back(part);
      // They are bound now, before the precision changes.
      if (beside != nullptr && graph.has(expr, trait::piecewise)) (*beside)(part);
      extents_ = broadcast(extents_, own(part).extents);
    });
    values_.resize(point_count(extents_));
    unsettled_.resize(values_.size());
    std::iota(unsettled_.begin(), unsettled_.end(), 0);
  }

  Array<Real> result() {
    long needed = attempt<Real>(false);
    if (std::is_same_v<Real, double> && !unsettled_.empty()) needed = attempt<long double>(false);
    for (long bits = wanted_; !unsettled_.empty();) {
      bits = std::max(needed, (bits == wanted_ ? 2 : 3) * bits) + 16;
      const PrecisionScope scope(bits);
      needed = attempt<Big>(true);
    }
    if constexpr (is_big<Real>) values_ = convert_all<Big>(values_);
    return {extents_, std::move(values_)};
  }

 private:
  template <class Number>
  typename Evaluation<Number>::Binder binder_for(Evaluation<Real>& source) const {
    return [this, &source](const Symbol& symbol, Evaluation<Number>& /*unused*/) {
      const Array<Real>& given = source(*std::ranges::find_if(
          symbols_, [&](Expr known) { return graph_.symbol_of(known) == symbol; }));
      std::vector<Number> line;
      for (const std::size_t p :
           std::span(unsettled_).first(given.values.size() > 1 ? unsettled_.size() : 1))
        line.push_back(convert<Number>(given.at(index_of(extents_, p))));
      return Array<Number>::list(std::move(line));
    };
  }

  // Settles the points that this precision can. Returns the bits that the others seem to need.
  template <class Number>
  long attempt(bool has_any_range) {
    Evaluation<Number> beside(graph_, binder_for<Number>(beside_ != nullptr ? *beside_ : own_));
    Evaluation<Number> at(graph_, binder_for<Number>(own_), &beside);
    const Array<Number>& found = at(expr_);
    RoundingErrors<Number> bounds(graph_, at);
    const std::vector<double>& errors = bounds(expr_);
    const long bits = precision_bits<Number>();
    const double spare = static_cast<double>(bits - wanted_) + harmless_bits;
    for (std::size_t k = 0; k < errors.size(); ++k) {
      const double size = exponent_of(found.values[k]);
      if (errors[k] - size <= spare) largest_ = std::max(largest_, size);
    }
    std::vector<std::size_t> still_unsettled;
    double loss = 0;
    for (std::size_t k = 0; k < unsettled_.size(); ++k) {
      const double error = errors[errors.size() == 1 ? 0 : k];
      const double size = exponent_of(found.at(k));
      const double lost = error - std::max(size, largest_ - static_cast<double>(wanted_));
      const bool is_noise = error - size > static_cast<double>(bits) - harmless_bits;
      values_[unsettled_[k]] = is_noise ? Real(0) : convert<Real>(found.at(k));
      // Where an operand is infinite there is no bound, and it may only have left the range.
      const bool is_settled =
          std::isnan(error) ? has_any_range : error == -HUGE_VAL || lost <= spare;
      if (is_settled || bits > std::max(enough_bits, enough_times * wanted_)) continue;
      still_unsettled.push_back(unsettled_[k]);
      if (!is_noise && std::isfinite(lost)) loss = std::max(loss, lost);
    }
    unsettled_ = std::move(still_unsettled);
    return wanted_ + std::lround(loss);
  }

  const Graph& graph_;
  Expr expr_;
  Evaluation<Real>& own_;
  Evaluation<Real>* beside_;
  long wanted_ = precision_bits<Real>();
  std::vector<Expr> symbols_;
  Extents extents_ = one_point;
  std::vector<Real> values_;
  /// The points that need more bits.
  std::vector<std::size_t> unsettled_;
  /// The exponent of the largest value that is settled.
  double largest_ = -HUGE_VAL;
};

}  // namespace

template <class Real>
Array<Real> with_guard_digits(const Graph& graph, Expr expr, Evaluation<Real>& own,
                              Evaluation<Real>* beside) {
  return Guard<Real>(graph, expr, own, beside).result();
}

template <class Real>
Array<long double> rounding_errors(const Graph& graph, Expr expr, Evaluation<Real>& values) {
  RoundingErrors<Real> bounds(graph, values);
  Array<long double> errors{values(expr).extents, {}};
  const auto bits = static_cast<long double>(precision_bits<Real>());
  for (const double exponent : bounds(expr))
    errors.values.push_back(std::isfinite(exponent) ? std::exp2(exponent + 1 - bits) : 0);
  return errors;
}

template Array<long double> rounding_errors(const Graph&, Expr, Evaluation<double>&);
template Array<long double> rounding_errors(const Graph&, Expr, Evaluation<Big>&);

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real) \
  template Array<Real> with_guard_digits(const Graph&, Expr, Evaluation<Real>&, Evaluation<Real>*);
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
