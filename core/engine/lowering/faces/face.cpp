#include "engine/lowering/faces/face.hpp"

#include <algorithm>
#include <set>

#include "engine/lowering/faces/exponents.hpp"

namespace spinfinity {
namespace {

// The rows as vectors, for a rate of change in time that is nothing special.
std::vector<dense::Vector> as_vectors(const FrozenRows& rows) {
  std::vector<dense::Vector> vectors(rows.rows);
  for (const dense::Rows& power : rows.symbol(1.4142L, rows.order())) {
    for (std::size_t k = 0; k < power.values.size(); ++k)
      vectors[k / power.columns].push_back(power.values[k]);
  }
  return vectors;
}

bool each_has_a_field_of_its_own(const FrozenRows& rows) {
  std::vector<std::set<std::size_t>> users(rows.fields);
  for (const FrozenTerm& term : rows.terms) users[term.field].insert(term.row);
  std::set<std::size_t> owners;
  for (const std::set<std::size_t>& own : users) {
    if (own.size() == 1) owners.insert(*own.begin());
  }
  return owners.size() == rows.rows;
}

// Whether the equations on the face fail to fix the fields, whatever their derivatives across it.
bool is_singular(const FrozenRows& equations) {
  constexpr dense::Complex k{0.618L, 0.271L};
  dense::Rows sum(equations.rows, equations.fields);
  const std::vector<dense::Rows> symbol = equations.symbol(1.4142L, equations.order());
  for (auto power = symbol.rbegin(); power != symbol.rend(); ++power) {
    for (std::size_t i = 0; i < sum.values.size(); ++i)
      sum.values[i] = k * sum.values[i] + power->values[i];
  }
  return !dense::solve(sum, sum).has_value();
}

// The short waves along a face that decay toward larger x, if no wave runs through undamped.
std::optional<std::size_t> decaying_modes(FrozenRows equations, std::size_t order) {
  std::vector<int> highest(equations.rows);
  for (const FrozenTerm& term : equations.terms)
    highest[term.row] = std::max(highest[term.row], term.across + term.along);
  std::erase_if(equations.terms, [&](const FrozenTerm& term) {
    return term.across + term.along < highest[term.row];
  });
  const auto roots = dense::polynomial_roots(equations.symbol(1, equations.order()), 0);
  if (!roots || order == 0 || roots->size() < order) return std::nullopt;
  std::size_t count = 0;
  for (const dense::Root& root : std::span(*roots).first(order)) {
    if (!(std::abs(root.reciprocal.real()) > 1e-6L * std::abs(root.reciprocal)))
      return std::nullopt;
    count += root.reciprocal.real() < 0 ? 1 : 0;
  }
  return count;
}

class FaceAnalysis {
 public:
  FaceAnalysis(const System& system, std::size_t domain, std::size_t axis)
      : model_(*system.model), copies_(system.form.copies), freeze_(system, domain, axis) {
    for (const GridRow& row : system.domains[domain].equations) equations_.push_back(&row);
  }

  DomainFaces analyse(const std::array<FaceSetting, 2>& settings, bool counted) {
    const FrozenRows inside = typical_equations();
    found_.all = highest_order(inside);
    found_.fixed = model_.time() != nullptr ? static_order(inside) : found_.all;
    bool applies = !counted;
    for (const Side side : both_sides) {
      require_independent(settings[side].conditions, side);
      find_degeneracy(side, settings[side], inside, counted);
      applies = applies && (model_.time() == nullptr || find_inflow(side, settings[side]));
    }
    if (!applies) {
      // Then only the system's order is known.
      found_.fixed = found_.all;
      for (Face& face : found_.faces)
        std::tie(face.inflow, face.other_count) = std::pair(Inflow{}, std::nullopt);
    }
    for (const Side side : both_sides) {
      const Face& face = found_.faces[side];
      const bool counted_near = face.singular && judged_near_[side];
      if (!counted && face.degenerate_count() > 0 && (counted_near || found_.fixed.total() > 0))
        find_exponents(side);
      // The eigenvalue's stand-in may lie in the continuous spectrum, where no solution has a
      // limit. An eigenfunction has one.
      if (model_.is_eigenproblem && settings[side].is_infinite) {
        const std::size_t half = (found_.all.total() / copies_ + 1) / 2;
        found_.faces[side].needless = std::min(face.needless, copies_ * half);
      }
    }
    if (model_.time() == nullptr && model_.space().size() > 1 && inside.is_finite() &&
        found_.faces[at_start].degenerate_count() + found_.faces[at_end].degenerate_count() == 0) {
      if (const auto count = decaying_modes(inside, found_.all.total())) {
        found_.faces[at_start].elliptic_count = *count;
        found_.faces[at_end].elliptic_count = found_.all.total() - *count;
      }
    }
    return std::move(found_);
  }

 private:
  // A leading coefficient may vanish in the middle of the domain.
  FrozenRows typical_equations() {
    FrozenRows typical = freeze_(equations_, at_start, Freezer::middle);
    std::size_t terms = 0;
    for (const GridRow* row : equations_) terms += row->terms.size();
    for (const Side side : both_sides) {
      if (typical.terms.size() == terms) break;
      FrozenRows other = freeze_(equations_, side, Freezer::near);
      if (other.is_finite() && highest_order(other).total() > highest_order(typical).total())
        typical = std::move(other);
    }
    return typical;
  }

  void require_independent(const std::vector<const GridRow*>& conditions, Side side) {
    if (conditions.size() < 2) return;
    const FrozenRows frozen = freeze_(conditions, side, Freezer::near);
    if (!frozen.is_finite() || each_has_a_field_of_its_own(frozen)) return;
    std::vector<dense::Vector> vectors;
    for (dense::Vector& vector : as_vectors(frozen)) {
      vectors.push_back(std::move(vector));
      if (dense::rank(vectors, 1e-12L) == vectors.size()) continue;
      refuse(conditions[vectors.size() - 1]->origin,
             "too many conditions on one quantity: this one repeats or contradicts the others at "
             "the same end");
    }
  }

  void find_degeneracy(Side side, const FaceSetting& setting, const FrozenRows& inside,
                       bool counted) {
    Face& face = found_.faces[side];
    face.degenerate.assign(equations_.size(), false);
    if (!setting.is_end) return;
    const FrozenRows on_face = freeze_(equations_, side, Freezer::on_face);
    bool& near = judged_near_[side];
    for (const FrozenTerm& term : on_face.terms) {
      if (!std::isfinite(term.value)) face.degenerate[term.row] = near = true;
    }
    for (std::size_t row = 0; row < equations_.size(); ++row) {
      const bool stops = inside.evolves(row) && !on_face.evolves(row);
      near = near || stops;
      if (stops || on_face.order(row) < inside.order(row) ||
          (setting.is_infinite && inside.order(row) > 0))
        face.degenerate[row] = true;
    }
    if (!near && !counted && face.degenerate_count() > 0 && found_.fixed.total() > 0) {
      // Along a face, a degenerate equation would need conditions of its own at the corners.
      face.singular = model_.space().size() > 1 || is_singular(on_face);
      near = true;
    } else {
      face.singular = near;
    }
    face.singular |= setting.is_infinite;
  }

  // False if the analysis does not apply.
  bool find_inflow(Side side, const FaceSetting& setting) {
    Face& face = found_.faces[side];
    const Freezer::Depth depth = judged_near_[side] ? Freezer::near : Freezer::on_face;
    const bool varies = freeze_.varies(equations_) || freeze_.varies(setting.conditions);
    const std::size_t samples = varies ? freeze_.choose_samples(equations_, side, depth) : 1;
    for (std::size_t sample = 0; sample < samples; ++sample) {
      std::optional<Inflow> inflow =
          analyse_inflow(freeze_(equations_, side, depth, sample),
                         freeze_(setting.conditions, side, depth, sample), side,
                         found_.fixed.total(), found_.all.total());
      if (!inflow && sample == 0 && depth == Freezer::on_face && face.degenerate_count() > 0) {
        face.singular = judged_near_[side] = true;
        return find_inflow(side, setting);
      }
      if (!inflow) return sample > 0;
      if (inflow->ill_posed) {
        refuse(model_.origin(),
               "this is no well-posed evolution, whatever the boundary conditions: short waves "
               "grow without bound, as in the backward heat equation");
      }
      if (sample == 0) face.inflow = *inflow;
      face.inflow.determined &= inflow->determined;
      if (inflow->count() != face.inflow.count()) face.other_count = inflow->count();
    }
    return true;
  }

  void find_exponents(Side side) {
    Face& face = found_.faces[side];
    const Exponents exponents = analyse_exponents(
        freeze_(equations_, side, Freezer::very_near),
        (side == at_start ? 1 : -1) * Freezer::very_near_distance, found_.all.total());
    // A logarithm may also come from exponents that differ by a whole number.
    for (std::size_t row = 0; row < equations_.size(); ++row)
      face.optional += face.degenerate[row] ? (found_.all.orders[row] + 1) / 2 : 0;
    face.optional = std::max(face.optional, exponents.rough);
    face.needless = exponents.unbounded;
  }

  const Model& model_;
  std::size_t copies_;
  Freezer freeze_;
  std::vector<const GridRow*> equations_;
  DomainFaces found_;
  /// The face's waves are counted a little way in, since its own equations are degenerate.
  std::array<bool, 2> judged_near_{};
};

}  // namespace

std::size_t Face::degenerate_count() const {
  return std::count(degenerate.begin(), degenerate.end(), true);
}

DomainFaces analyse_faces(const System& system, std::size_t domain, std::size_t axis,
                          const std::array<FaceSetting, 2>& settings, bool counted) {
  return FaceAnalysis(system, domain, axis).analyse(settings, counted);
}

}  // namespace spinfinity
