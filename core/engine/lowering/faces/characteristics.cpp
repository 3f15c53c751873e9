// For large z, a solution exp(z t + k x) that decays into the domain is a wave that enters. Each of
// them takes one boundary condition (Kreiss and Lopatinskii).
#include "engine/lowering/faces/characteristics.hpp"

#include <algorithm>

#include "engine/lowering/faces/structure.hpp"
#include "engine/lowering/faces/subsystems.hpp"

namespace spinfinity {
namespace {

using dense::Complex;
using dense::Rows;
using dense::Vector;

// Slower characteristics, in widths of the domain over its duration, need no condition. They take
// one all the same, unless they are lost in the rounding of the fastest.
constexpr long double usual_least_speed = 1e-7L, lost_in_rounding = 1e-13L;
// Larger systems are split where they can be.
constexpr std::size_t few_fields = 12;
// Away from the roots of the modes that do not travel, which are often 0.
constexpr Complex shift_for_static{0.618L, 0.271L};

struct Mode {
  Complex k;
  Vector vector;
};

bool is_first_order(const FrozenRows& rows) {
  return std::all_of(rows.terms.begin(), rows.terms.end(),
                     [](const FrozenTerm& term) { return term.in_time + term.across <= 1; });
}

// The usual case of a face that takes no condition needs no eigenvalues.
bool plainly_outflow(const FrozenRows& rows, int inward, long double least_speed) {
  if (!is_first_order(rows)) return false;
  std::vector<double> mass(rows.rows);
  std::vector<double> flux(rows.rows);
  for (const FrozenTerm& term : rows.terms) {
    if (term.in_time + term.across == 0) continue;
    if (term.row != term.field || term.along > 0) return false;
    (term.in_time > 0 ? mass : flux)[term.row] = term.value;
  }
  for (std::size_t i = 0; i < rows.rows; ++i) {
    if (mass[i] == 0 || !(inward * flux[i] / mass[i] <= least_speed)) return false;
  }
  return true;
}

FrozenRows only(FrozenRows rows, bool (*keep)(const FrozenTerm&)) {
  std::erase_if(rows.terms, [&](const FrozenTerm& term) { return !keep(term); });
  return rows;
}

Rows mass_of(const FrozenRows& rows) {
  return only(rows, [](const FrozenTerm& term) { return term.in_time > 0; })
      .symbol(1, rows.order())[0];
}

Rows chosen_rows(const Rows& matrix, const std::vector<std::size_t>& rows) {
  Rows chosen(rows.size(), matrix.columns);
  for (std::size_t i = 0; i < rows.size(); ++i)
    std::copy_n(&matrix(rows[i], 0), matrix.columns, &chosen(i, 0));
  return chosen;
}

// Each row as a combination of the pivot rows. For a real subspace the weights are real.
std::optional<Rows> in_terms_of(const Rows& matrix, const std::vector<std::size_t>& pivots) {
  const auto weights = dense::solve(chosen_rows(matrix, pivots).transposed(), matrix.transposed());
  return weights ? std::optional(weights->transposed()) : std::nullopt;
}

bool are_defective(const std::vector<Mode>& modes) {
  if (modes.size() < 2) return false;
  Rows vectors(modes.size(), modes[0].vector.size());
  for (std::size_t m = 0; m < modes.size(); ++m) {
    const auto size = [](const Complex& entry) { return std::abs(entry); };
    const long double most = std::abs(std::ranges::max(modes[m].vector, {}, size));
    for (std::size_t f = 0; f < vectors.columns; ++f) vectors(m, f) = modes[m].vector[f] / most;
  }
  return dense::pivot_rows(vectors, 1e-6L).size() < modes.size();
}

class FaceModes {
 public:
  FaceModes(const FrozenRows& equations, Side side, std::size_t static_modes, std::size_t order,
            long double least_speed)
      : equations_(equations),
        side_(side),
        static_modes_(static_modes),
        order_(order),
        least_speed_(least_speed) {
    const Rows mass = mass_of(equations);
    hyperbolic_ = is_first_order(equations) && dense::solve(mass, mass).has_value();
    if (hyperbolic_) {
      // Terms with no derivative do not change which way a wave runs.
      equations_ =
          only(equations, [](const FrozenTerm& term) { return term.in_time + term.across > 0; });
      return;
    }
    double rates = 0;
    double values = 0;
    for (const FrozenTerm& term : equations.terms) {
      double& most = term.in_time > 0 ? rates : values;
      if (term.across == 0) most = std::max(most, std::abs(term.value));
    }
    z_ = (static_modes > 0 ? 1e8L : 1e4L) * (rates > 0 ? std::max(1.0, values / rates) : 1);
  }

  std::optional<Inflow> analyse(const FrozenRows& conditions) {
    Inflow inflow{.hyperbolic = hyperbolic_};
    auto modes = entering(equations_.symbol(z_, equations_.order()), inflow.ill_posed);
    if (modes && hyperbolic_ && are_defective(*modes)) {
      separate_speeds();
      modes = entering(equations_.symbol(z_, 1), inflow.ill_posed);
    }
    if (!modes) return std::nullopt;
    modes_ = *modes;
    if (modes_.empty() || inflow.ill_posed) return inflow;
    if (conditions.rows == modes_.size())
      inflow.determined = dense::pivot_rows(response(conditions, 0), 1e-9L).size() == modes_.size();
    inflow.equations = replaced_equations(conditions);
    if (hyperbolic_ && inflow.count() == modes_.size()) add_characteristic_form(inflow);
    if (inflow.stand_ins.empty()) inflow.stand_ins = lowest_traces();
    if (inflow.count() < modes_.size() || inflow.stand_ins.size() < modes_.size()) {
      inflow.determined = false;
      inflow.equations.resize(modes_.size());
      inflow.stand_ins.resize(modes_.size(), {{0, 0, side_, 1}});
    }
    return inflow;
  }

 private:
  // Waves of one speed may share a vector. Those of a system close by span the same space.
  void separate_speeds() {
    std::vector<double> masses(equations_.rows);
    for (const FrozenTerm& term : equations_.terms)
      masses[term.row] += term.in_time * std::abs(term.value);
    for (std::size_t k = 0; k < equations_.rows * equations_.fields; ++k) {
      const std::size_t row = k / equations_.fields;
      equations_.terms.push_back({row, k % equations_.fields, 1, 0, 0,
                                  1e-5 * masses[row] * std::sin(static_cast<double>(k * k + 1))});
    }
  }

  [[nodiscard]] std::optional<std::vector<Mode>> entering(const std::vector<Rows>& symbol,
                                                          bool& ill_posed) const {
    const Complex shift = static_modes_ > 0 ? shift_for_static : Complex();
    auto roots = dense::polynomial_roots(symbol, shift);
    if (!roots) return std::nullopt;
    std::vector<Mode> modes;
    for (std::size_t j = static_modes_; j < std::min(order_, roots->size()); ++j) {
      dense::Root& root = (*roots)[j];
      const long double fastest = std::abs((*roots)[static_modes_].reciprocal);
      if (std::abs(root.reciprocal) * z_ <= least_speed_ ||
          (least_speed_ == 0 && std::abs(root.reciprocal) < lost_in_rounding * fastest)) {
        continue;
      }
      const Complex k = shift + 1.0L / root.reciprocal;
      ill_posed |= std::abs(k.real()) < 1e-6L * std::abs(k);
      if ((side_ == at_start) == (k.real() < 0)) modes.push_back({k, std::move(root.vector)});
    }
    return modes;
  }

  // What each row's terms from that order on make of each mode. With `relative`, it is divided by
  // the size of the row's terms.
  [[nodiscard]] Rows response(const FrozenRows& rows, int least_order, bool relative = true) const {
    const std::vector<Rows> symbol = rows.symbol(z_, rows.order());
    Rows result(rows.rows, modes_.size());
    for (std::size_t i = 0; i < rows.rows; ++i) {
      long double most = 0;
      for (std::size_t m = 0; m < modes_.size(); ++m) {
        long double size = 0;
        Complex power = 1;
        for (int order = 0; order < std::ssize(symbol); ++order, power *= modes_[m].k) {
          for (std::size_t f = 0; f < rows.fields; ++f) {
            const Complex part = power * symbol[order](i, f) * modes_[m].vector[f];
            if (order >= least_order) result(i, m) += part;
            size += std::abs(part);
          }
        }
        most = std::max(most, size);
      }
      for (std::size_t m = 0; relative && most > 0 && m < modes_.size(); ++m) result(i, m) /= most;
    }
    return result;
  }

  // Prefers the equations that carry what enters through their highest derivative, and among those
  // the ones that evolve a field of the conditions. If these are too few, an equation of higher
  // order gives up the next nodes in as well.
  [[nodiscard]] std::vector<std::size_t> replaced_equations(const FrozenRows& conditions) const {
    std::vector<bool> conditioned(equations_.fields);
    for (const FrozenTerm& term : conditions.terms)
      conditioned[term.field] = conditioned[term.field] || term.across == 0;
    std::vector<long double> preference(equations_.rows, 1);
    for (const FrozenTerm& term : equations_.terms) {
      if (term.in_time > 0 && term.across == 0 && conditioned[term.field]) preference[term.row] = 2;
    }
    const Rows carried = response(equations_, 1);
    std::vector<std::size_t> rows;
    for (int depth = 1; depth <= equations_.order() && rows.size() < modes_.size(); ++depth) {
      Rows weights(depth * equations_.rows, modes_.size());
      for (std::size_t i = 0; i < weights.rows; ++i) {
        const std::size_t row = i % equations_.rows;
        const int inset = static_cast<int>(i / equations_.rows);
        const int order = equations_.order(row);
        for (std::size_t m = 0; inset < order && m < modes_.size(); ++m) {
          weights(i, m) = carried(row, m) * preference[row] * (order > 1 ? 1e6L : 1) *
                          std::pow(0.1L * modes_[m].k / std::abs(modes_[0].k), inset);
        }
      }
      rows = dense::pivot_rows(weights, 1e-11L);
    }
    for (std::size_t& row : rows) row %= equations_.rows;
    return rows;
  }

  // For a hyperbolic system of first order: the equations that stay describe only waves that
  // leave, and the stand-ins fix only those that enter, so they reflect nothing.
  void add_characteristic_form(Inflow& inflow) const {
    const auto weights = in_terms_of(response(equations_, 1, false), inflow.equations);
    for (std::size_t row = 0; weights && row < equations_.rows; ++row) {
      if (std::count(inflow.equations.begin(), inflow.equations.end(), row) > 0) continue;
      for (std::size_t m = 0; m < modes_.size(); ++m) {
        const auto weight = static_cast<double>((*weights)(row, m).real());
        if (weight != 0) inflow.mixtures.push_back({{0, side_, inflow.equations[m]}, row, -weight});
      }
    }

    std::vector<Rows> adjoint = equations_.symbol(z_, 1);
    for (Rows& coefficient : adjoint) coefficient = coefficient.transposed();
    bool ignored = false;
    const std::vector<Mode> left = entering(adjoint, ignored).value_or(std::vector<Mode>());
    if (left.size() != modes_.size()) return;
    Rows variables(equations_.fields, left.size());
    for (const FrozenTerm& term : equations_.terms) {
      for (std::size_t m = 0; term.in_time > 0 && m < left.size(); ++m)
        variables(term.field, m) += left[m].vector[term.row] * static_cast<long double>(term.value);
    }
    const std::vector<std::size_t> pivots = dense::pivot_rows(variables, 0);
    const auto reduced =
        pivots.size() == left.size() ? in_terms_of(variables, pivots) : std::nullopt;
    for (std::size_t m = 0; reduced && m < left.size(); ++m) {
      std::vector<Trace>& traces = inflow.stand_ins.emplace_back();
      for (std::size_t f = 0; f < equations_.fields; ++f) {
        const auto weight = static_cast<double>((*reduced)(f, m).real());
        if (weight != 0) traces.push_back({f, 0, side_, weight});
      }
    }
  }

  // The values and derivatives of the lowest order that tell the modes apart.
  [[nodiscard]] std::vector<std::vector<Trace>> lowest_traces() const {
    std::vector<std::vector<Trace>> chosen;
    std::vector<Vector> values;
    for (int order = 0; order < equations_.order(); ++order) {
      for (std::size_t f = 0; f < equations_.fields && chosen.size() < modes_.size(); ++f) {
        Vector& value = values.emplace_back();
        for (const Mode& mode : modes_) value.push_back(std::pow(mode.k, order) * mode.vector[f]);
        if (dense::rank(values, 1e-6L) == values.size()) {
          chosen.push_back({{f, order, side_, 1}});
        } else {
          values.pop_back();
        }
      }
    }
    return chosen;
  }

  FrozenRows equations_;
  Side side_;
  std::size_t static_modes_, order_;
  long double least_speed_;
  bool hyperbolic_;
  long double z_ = 1;
  std::vector<Mode> modes_;
};

std::optional<Inflow> analyse_whole(const FrozenRows& equations, const FrozenRows& conditions,
                                    Side side, std::size_t static_modes, std::size_t order) {
  const auto with = [&](long double least_speed) -> std::optional<Inflow> {
    if (plainly_outflow(equations, side == at_start ? 1 : -1, least_speed)) return Inflow{};
    return FaceModes(equations, side, static_modes, order, least_speed).analyse(conditions);
  };
  std::optional<Inflow> usual = with(usual_least_speed);
  if (!usual || usual->count() + static_modes >= conditions.rows) return usual;
  std::optional<Inflow> slow = with(0);
  return slow && !slow->ill_posed && slow->count() <= conditions.rows ? slow : usual;
}

void append(Inflow own, const Subsystem& part, Inflow& all) {
  for (const std::size_t row : own.equations) all.equations.push_back(part.rows[row]);
  for (std::vector<Trace>& traces : own.stand_ins) {
    for (Trace& trace : traces) trace.field = part.fields[trace.field];
    all.stand_ins.push_back(std::move(traces));
  }
  for (Mixture& mixture : own.mixtures) {
    mixture.replaced.equation = part.rows[mixture.replaced.equation];
    mixture.equation = part.rows[mixture.equation];
    all.mixtures.push_back(mixture);
  }
  all.determined &= own.determined && part.conditions.rows <= own.count();
  all.ill_posed |= own.ill_posed;
  all.hyperbolic |= own.hyperbolic;
}

}  // namespace

std::optional<Inflow> analyse_inflow(const FrozenRows& equations, const FrozenRows& conditions,
                                     Side side, std::size_t static_modes, std::size_t order) {
  if (!equations.is_finite() || !conditions.is_finite()) return std::nullopt;
  const std::vector<Subsystem> parts = equations.rows > few_fields && static_modes == 0
                                           ? subsystems(equations, conditions, order)
                                           : std::vector<Subsystem>();
  if (parts.size() < 2) return analyse_whole(equations, conditions, side, static_modes, order);
  Inflow all;
  for (const Subsystem& part : parts) {
    std::optional<Inflow> own = analyse_whole(part.equations, part.conditions, side, 0,
                                              highest_order(part.equations).total());
    if (!own) return std::nullopt;
    append(std::move(*own), part, all);
  }
  return all;
}

}  // namespace spinfinity
