#include "engine/operator/boundary.hpp"

#include <algorithm>
#include <numeric>

#include "engine/operator/characteristics.hpp"
#include "engine/operator/sampler.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

std::string edge_name(int edge) { return edge == SPF_START ? "start" : "end"; }

double coefficient(Sampler<double>& at, const Term& term, std::size_t i, std::size_t j) {
  return at(term.scale).values[0] * at(term.time).broadcast(i, j) * at(term.space).broadcast(i, j) *
         at(term.mixed).broadcast(i, j);
}

int order_of(const SystemRow& row) {
  int order = 0;
  for (const Term& term : row.terms) order = std::max(order, term.space_order);
  return order;
}

class Placement {
 public:
  explicit Placement(System& system)
      : system_(system), problem_(*system.problem), slab_(plain_slab(problem_)) {}

  void check_and_place() {
    for (const SystemRow& row : system_.equations) {
      if (order_of(row) > 2)
        refuse(row.origin, "derivatives in space go up to the second; add a field for the others");
    }
    std::vector<SystemRow*> unplaced;
    for (const int edge : {SPF_START, SPF_END}) {
      const std::vector<SystemRow*> rows = rows_at(edge);
      if (problem_.boundary_counts) {
        require_count(
            edge, (*problem_.boundary_counts)[edge - 1] * system_.fields / problem_.fields.size(),
            false);
      } else if (problem_.time && place_by_characteristics(edge)) {
        continue;
      }
      unplaced.insert(unplaced.end(), rows.begin(), rows.end());
    }
    if (!problem_.time && !problem_.boundary_counts) check_total_count();
    place_by_order(unplaced);
  }

 private:
  std::vector<SystemRow*> rows_at(int edge) {
    std::vector<SystemRow*> rows;
    for (SystemRow& row : system_.boundary) {
      if (row.edge == edge) rows.push_back(&row);
    }
    return rows;
  }

  // Nothing, if a coefficient is not finite there.
  template <class Rows>
  std::optional<FrozenRows> freeze(const Rows& rows, Sampler<double>& at, std::size_t i,
                                   std::size_t j) {
    FrozenRows frozen;
    for (auto& in_time : frozen) in_time.fill(Matrix<double>(rows.size(), system_.fields));
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (const Term& term : rows[r]->terms) {
        const double value = coefficient(at, term, i, j);
        if (!std::isfinite(value) || term.space_order > 2) return std::nullopt;
        double& entry = frozen[term.time_order][term.space_order](r, term.field);
        entry = std::abs(entry + value) > 1e-14 * std::abs(value) ? entry + value : 0;
      }
    }
    return frozen;
  }

  [[nodiscard]] std::vector<const SystemRow*> equations() const {
    std::vector<const SystemRow*> rows;
    rows.reserve(system_.equations.size());
    for (const SystemRow& row : system_.equations) rows.push_back(&row);
    return rows;
  }

  // False if the equations are singular at the edge, where regularity may stand in for conditions.
  bool place_by_characteristics(int edge) {
    const std::vector<double> times{0.47, 0.003, 0.11, 0.29, 0.71, 0.89, 0.997};
    Sampler<double> at(system_, slab_, times, {edge == SPF_START ? 0.0 : 1.0});
    const std::vector<SystemRow*> rows = rows_at(edge);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const auto frozen = freeze(equations(), at, i, 0);
      const auto conditions = freeze(rows, at, i, 0);
      const auto inflow = frozen && conditions
                              ? analyse_edge(*frozen, *conditions, edge == SPF_START ? 1 : -1)
                              : std::nullopt;
      if (!inflow) return i > 0;
      if (inflow->ill_posed) {
        refuse(
            problem_.equation.options.origin,
            "this is no well-posed evolution, whatever the boundary conditions: short waves grow "
            "without bound, as in the backward heat equation");
      }
      require_count(edge, inflow->count, i > 0);
      if (!inflow->determined || inflow->equations.size() < rows.size()) {
        refuse(rows.front()->origin,
               "the boundary conditions at the " + edge_name(edge) +
                   " do not fix what enters the domain there; they may belong at the other end");
      }
      for (std::size_t k = 0; i == 0 && k < rows.size(); ++k) {
        rows[k]->replaces = inflow->equations[k];
        taken_.emplace_back(rows[k]);
      }
    }
    return true;
  }

  void require_count(int edge, std::size_t needed, bool at_some_times) {
    const std::vector<SystemRow*> rows = rows_at(edge);
    if (rows.size() == needed) return;
    const std::size_t copies = system_.fields / problem_.fields.size();
    const std::string counts = "the " + edge_name(edge) + " of " + problem_.space->name +
                               " takes " + counted(needed / copies, "boundary condition") +
                               (at_some_times ? " during part of the time" : "") + ", but has " +
                               std::to_string(rows.size() / copies);
    const SystemRow* other = nullptr;
    for (const SystemRow& row : system_.boundary) other = row.edge != edge ? &row : other;
    if (rows.size() > needed) {
      refuse(rows.back()->origin, "too many conditions, or one at the wrong end: " + counts);
    }
    if (other != nullptr)
      refuse(other->origin, "too few conditions, or one at the wrong end: " + counts);
    const Choice& map = problem_.space->map;
    refuse(map.options.origin.line > 0 ||
                   map.options.origin.file != problem_.equation.options.origin.file
               ? map.options.origin
               : problem_.equation.options.origin,
           "too few conditions: with the space map '" + map.name() +
               "', characteristics enter the domain, so " + counts +
               ". Give what is missing, or choose a domain whose edge follows the characteristics");
  }

  // With no time, the system's order is the number of conditions, wherever they are. Where the
  // leading coefficient vanishes at an edge, regularity may take the place of some.
  void check_total_count() {
    std::size_t order = 0;
    bool degenerate = false;
    Sampler<double> at(system_, slab_, {0.0}, {0.0, 1.0});
    for (const SystemRow& row : system_.equations) {
      order += order_of(row);
      for (const std::size_t j : {0, 1}) {
        double leading = 0;
        double all = 0;
        for (const Term& term : row.terms) {
          const double size = std::abs(coefficient(at, term, 0, j));
          all += size;
          if (term.space_order == order_of(row)) leading += size;
        }
        degenerate |= !(leading > 1e-14 * all);
      }
    }
    // Rows count a derivative twice if they share it, so the fields bound the order too.
    std::vector<std::size_t> field_orders(system_.fields);
    for (const SystemRow& row : system_.equations) {
      for (const Term& term : row.terms) {
        field_orders[term.field] =
            std::max<std::size_t>(field_orders[term.field], term.space_order);
      }
    }
    order =
        std::min(order, std::accumulate(field_orders.begin(), field_orders.end(), std::size_t{0}));
    const std::size_t given = system_.boundary.size();
    if (given == order || (degenerate && given < order)) return;
    const std::size_t copies = system_.fields / problem_.fields.size();
    refuse(given > 0 ? system_.boundary.back().origin : problem_.equation.options.origin,
           std::string(given > order ? "too many" : "too few") +
               " conditions: a system of this order takes " +
               counted(order / copies, "boundary condition") + ", but has " +
               std::to_string(given / copies));
  }

  // Each equation has room for as many conditions as its order. A condition goes to one that
  // holds the highest derivative of one of its fields, if that has room.
  void place_by_order(const std::vector<SystemRow*>& rows) {
    for (SystemRow* row : rows) {
      int best = -1;
      for (std::size_t e = 0; e < system_.equations.size(); ++e) {
        const SystemRow& equation = system_.equations[e];
        const auto used = std::count_if(taken_.begin(), taken_.end(), [&](const SystemRow* other) {
          return other->replaces == e;
        });
        const auto leads = [&](const Term& term) {
          return term.space_order == order_of(equation) &&
                 std::any_of(row->terms.begin(), row->terms.end(),
                             [&](const Term& own) { return own.field == term.field; });
        };
        const int score =
            order_of(equation) +
            (std::any_of(equation.terms.begin(), equation.terms.end(), leads) ? 4 : 0);
        if (used >= order_of(equation) || score <= best) continue;
        best = score;
        row->replaces = e;
      }
      if (best < 0)
        refuse(row->origin,
               "too many conditions: no equation has room for this boundary condition");
      row->inset = std::count_if(taken_.begin(), taken_.end(), [&](const SystemRow* other) {
        return other->replaces == row->replaces && other->edge == row->edge;
      });
      taken_.push_back(row);
    }
  }

  System& system_;
  Problem& problem_;
  Slab slab_;
  std::vector<const SystemRow*> taken_;
};

}  // namespace

void place_boundary_rows(System& system) { Placement(system).check_and_place(); }

}  // namespace spinfinity
