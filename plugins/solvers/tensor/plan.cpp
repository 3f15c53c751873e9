#include "solvers/tensor/plan.hpp"

#include "solvers/shared/dense_lu.hpp"
#include "solvers/shared/pencil.hpp"
#include "solvers/tensor/block_band.hpp"

namespace spinfinity::solvers {
namespace {

constexpr double half = 0.5;
constexpr double one = 1;
constexpr spf_matrix identity{sizeof(spf_matrix), 0, 0, nullptr};
constexpr const spf_matrix* only_identity = &identity;
constexpr spf_axis absent_axis{sizeof(spf_axis), 0, 0, 1, &half, 1, &only_identity, &one};
constexpr spf_factor absent_factor{sizeof(spf_factor), 0, nullptr};

/// The number r with values = r * known.values to round-off at every node, or 0.
double ratio(const Factor& known, const double* values, std::size_t points) {
  if (known.values == values) return 1;
  std::size_t peak = 0;
  while (peak + 1 < points && std::abs(value_or_one(known.values, peak)) < known.largest_value)
    ++peak;
  const double r = value_or_one(values, peak) / value_or_one(known.values, peak);
  for (std::size_t i = 0; i < points; ++i) {
    const double value = value_or_one(values, i);
    const bool matches =
        std::abs(value - r * value_or_one(known.values, i)) <= 4e-15 * std::abs(value) + 1e-300;
    if (!matches) return 0;
  }
  return r;
}

/// Sorts the terms, with axis `outer` of the two on the outside. The second may be absent.
Plan group_terms(const sdk::Operator& op, std::size_t outer) {
  const auto side = [&](std::size_t a) {
    if (a >= op->axis_count) return Side{&absent_axis, 0};
    return Side{op->axes[a], a + 1 < op->axis_count ? op->axes[a + 1]->points : 1};
  };
  Plan plan{side(outer), side(1 - outer), op->field_count};
  plan.products.reserve(op->term_count);
  for (const spf_term* term : op.terms()) {
    if (vanishes(op, *term)) continue;
    const auto factor = [&](std::size_t a) {
      return a < op->axis_count ? *term->factors[a] : absent_factor;
    };
    Product product{term->row, term->field, 0, 0, term->scale};
    product.outer = add_factor(plan.outer, factor(outer), product.scale);
    product.inner = add_factor(plan.inner, factor(1 - outer), product.scale);
    plan.products.push_back(product);
  }
  return plan;
}

/// A polynomial of degree d or less times the d-th derivative raises no degree.
bool fit_triangular(Side& side) {
  if (side.axis->anchored != 0) return false;
  for (Factor& factor : side.factors) {
    if (factor.matrix->edge != 0) return false;
    auto polynomial = fit_polynomial(*side.axis, factor.values, factor.matrix->derivative);
    if (!polynomial) return false;
    factor.polynomial = std::move(*polynomial);
  }
  return true;
}

/// Chebyshev coefficients hold a polynomial only to round-off of its largest value, so they lose
/// an equation at a node where all its terms are tiny.
bool rows_are_balanced(const Plan& plan) {
  const std::size_t n = plan.inner.axis->points;
  std::vector<double> sizes(plan.slice());
  for (const Product& product : plan.products) {
    const double* values = plan.inner.factors[product.inner].values;
    const double scale = product.scale * plan.outer.factors[product.outer].largest_value;
    for (std::size_t i = 0; i < n; ++i)
      sizes[product.row * n + i] += std::abs(scale * value_or_one(values, i));
  }
  for (auto row = sizes.begin(); row != sizes.end(); row += n) {
    const auto [least, most] = std::minmax_element(row, row + n);
    if (*least < 1e-4 * *most) return false;
  }
  return true;
}

/// Whether it is what rounding leaves of terms that cancel, beside others of the same field.
bool is_round_off(const Plan& plan, const Factor& factor) {
  const auto size_of = [&](const Product& product) {
    return std::abs(product.scale) * plan.outer.factors[product.outer].largest_value *
           plan.inner.factors[product.inner].largest_value;
  };
  return std::ranges::all_of(plan.products, [&](const Product& own) {
    return &plan.inner.factors[own.inner] != &factor ||
           std::ranges::any_of(plan.products, [&](const Product& other) {
             return other.row == own.row && other.field == own.field &&
                    size_of(own) < 1e-14 * size_of(other);
           });
  });
}

/// Sets inner_nodes if the inner factors are banded on coefficients.
void fit_banded(Plan& plan) {
  const spf_axis& axis = *plan.inner.axis;
  auto nodes = node_polynomial(axis);
  if (!nodes) return;
  for (Factor& factor : plan.inner.factors) {
    if (factor.matrix->edge != 0 || factor.matrix->derivative > 2) return;
    auto polynomial = fit_polynomial(axis, factor.values, axis.points / 4, *nodes);
    if (!polynomial && !is_round_off(plan, factor)) return;
    factor.polynomial = polynomial.value_or(Series{0});
  }
  if (rows_are_balanced(plan)) plan.inner_nodes = std::move(nodes);
}

sdk::Cost model_cost(const Plan& plan) {
  const auto m = static_cast<double>(plan.outer.axis->points);
  const auto n = static_cast<double>(plan.inner.axis->points);
  const auto slice = static_cast<double>(plan.slice());
  // A Schur form has blocks of two outer nodes.
  const double together = plan.triangular ? 1 : 2;
  sdk::Cost cost{
      .seconds = 2e-5 + m * slice * (m + n) * 2e-10 + (plan.triangular ? 0 : m * m * m * 2e-8),
      .bytes = 8 * (3 * m * slice + 5 * m * m + n * n)};
  if (plan.banded()) {
    std::size_t terms = 1;
    for (const Factor& factor : plan.inner.factors)
      terms = std::max(terms, factor.polynomial.size());
    const double half_band = together * plan.fields * (n == 1 ? 1 : terms);
    cost.seconds += m * slice * (2e-8 + half_band * half_band * 5e-11);
    cost.bytes += 8 * together * slice * 3 * half_band;
  } else {
    const double size = together * slice;
    cost.seconds += m / together * (DenseLu::factor_seconds(size) + DenseLu::solve_seconds(size));
    cost.bytes += 8 * (m / together * size * size + plan.products.size() * n * n);
  }
  return cost;
}

/// Takes the Pencil if it is the cheaper way to solve for all right sides.
void consider_pencil(const sdk::Operator& op, Plan& plan) {
  const double band_seconds = 5e-8 + 5e-10 * plan.inner.axis->points;
  if (plan.triangular || plan.outer.axis->anchored == 0 || plan.products.empty()) return;
  // An equation with no derivative in space gives one field by the others.
  std::vector<char> is_kept(plan.fields);
  for (const Product& product : plan.products)
    is_kept[product.row] |= plan.inner.factors[product.inner].matrix->entries != nullptr ? 1 : 0;
  const std::size_t kept =
      std::max<std::size_t>(std::ranges::count(is_kept, 1), (plan.fields + 1) / 2);
  const sdk::Cost cost = Pencil::cost(op, kept);
  const auto solves = static_cast<double>(op.right_sides());
  if (plan.banded() && cost.seconds + solves * Pencil::solve_seconds(op, kept) >
                           plan.cost.seconds + solves * band_seconds * op.unknowns()) {
    return;
  }
  plan.by_pencil = true;
  plan.cost = cost;
}

const char* obstacle(const sdk::Operator& op) {
  if (op->axis_count > 2)
    return "with three coordinates it takes one field, or one of second order in time, whose "
           "equation does not depend on time and is a sum of two products of operators along one "
           "coordinate each";
  if (op->scalar_count > 0) return "with two coordinates it takes no scalar unknowns";
  for (const spf_term* term : op.terms()) {
    if (term->values != nullptr) {
      return "a coefficient is not a product of one function of each coordinate";
    }
  }
  return nullptr;
}

}  // namespace

std::size_t add_factor(Side& side, const spf_factor& factor, double& scale) {
  const spf_matrix* matrix = side.axis->matrices[factor.matrix];
  const std::size_t points = side.axis->points;
  for (std::size_t index = 0; index < side.factors.size(); ++index) {
    if (side.factors[index].matrix != matrix) continue;
    if (const double r = ratio(side.factors[index], factor.values, points); r != 0) {
      scale *= r;
      return index;
    }
  }
  const double largest = factor.values != nullptr ? largest_magnitude({factor.values, points}) : 1;
  side.factors.push_back({matrix, factor.values, largest});
  return side.factors.size() - 1;
}

bool vanishes(const sdk::Operator& op, const spf_term& term) {
  for (std::size_t a = 0; a < op->axis_count; ++a) {
    const double* values = term.factors[a]->values;
    const auto is_zero = [](double value) { return value == 0; };
    if (values != nullptr && std::all_of(values, values + op->axes[a]->points, is_zero))
      return true;
  }
  return term.scale == 0;
}

std::optional<Plan> make_plan(const sdk::Operator& op, std::string& reason) {
  if (const char* found = obstacle(op)) {
    reason = found;
    return std::nullopt;
  }
  std::optional<Plan> best;
  for (const std::size_t outer : {1, 0}) {
    Plan plan = group_terms(op, outer);
    plan.triangular = fit_triangular(plan.outer);
    if (!plan.triangular && op->axis_count < 2) continue;
    fit_banded(plan);
    plan.by_block_band = !plan.triangular && plan.outer.factors.size() > 2;
    if (plan.by_block_band && !plan.inner_nodes) continue;
    plan.cost = plan.by_block_band ? BlockBand::cost(op, plan) : model_cost(plan);
    if (plan.triangular && plan.banded()) return plan;
    if (!plan.by_block_band) consider_pencil(op, plan);
    if (!best || plan.cost.seconds < best->cost.seconds) best = std::move(plan);
  }
  if (!best) {
    reason =
        "the terms hold more than two different operators along each coordinate, and along neither "
        "are all coefficients polynomials";
  }
  return best;
}

}  // namespace spinfinity::solvers
