#include "engine/run/stored_series.hpp"

#include <algorithm>

#include "engine/discrete/solved_rows.hpp"
#include "engine/solution/field_values.hpp"
#include "engine/solution/regularity.hpp"
#include "foundation/numeric/polynomials.hpp"

namespace spinfinity {
namespace {

// The points avoid the faces, on which the expression may diverge.
template <class Real>
void add_series(const System& system, const Layout& layout, Part& part) {
  const LoweredRows lowered(system, system.model->stored_series);
  Units<Real> units;
  PerAxis<LineMap<Real>> lines;
  typename TensorProduct<Real>::Maps to_series{};
  for (const Axis& axis : system.model->axes) {
    units[axis.index] = Quadrature<Real>(layout.extents[axis.index]).points;
    lines[axis.index].matrix = Interpolation<Real>(units[axis.index]).to_chebyshev();
    to_series[axis.index] = &lines[axis.index];
  }
  SolvedRows<Real> rows(system, lowered, part, layout.extents, units);
  TensorProduct<Real> product;
  for (std::size_t index = 0; index < part.cells.size(); ++index) {
    Cell& cell = part.cells[index];
    rows.enter(index);
    std::vector<Real> all;
    std::vector<long double> errors(part.sets * lowered.count);
    for (std::size_t block = 0; block < layout.blocks; ++block) {
      for (std::size_t k = 0; k < lowered.count; ++k) {
        const std::size_t copies = system.form.copies;
        std::vector<Real> values = rows(block % copies * lowered.count + k, block / copies);
        // Under a time map, what diverges may leave the range before the end.
        std::ranges::replace_if(
            values, [](const Real& value) { return !(magnitude(value) < 1e300); }, Real(0));
        const Real* series = product(to_series, layout.extents, values.data());
        all.insert(all.end(), series, series + layout.points());
        const std::vector<double> rounded(series, series + layout.points());
        errors[block / part.components * lowered.count + k] +=
            cell.error_estimate * largest(values) +
            guess_from_tails * last_coefficients({1, 1, layout.extents}, rounded);
      }
      std::vector<Real> store;
      const Real* own =
          read_numbers(cell.coefficients, layout.offset(block), layout.block_size(), store);
      all.insert(all.end(), own, own + layout.block_size());
    }
    cell.coefficients = as_numbers(std::move(all));
    for (std::size_t set = part.sets; !cell.field_errors.empty() && set-- > 0;) {
      const long double* own = &errors[set * lowered.count];
      cell.field_errors.insert(cell.field_errors.begin() + set * layout.fields, own,
                               own + lowered.count);
    }
  }
}

}  // namespace

void add_stored_series(const System& system, const Solution& solution, Part& part) {
  const std::vector<Named>& stored = system.model->stored_series;
  if (stored.empty()) return;
  (solution.digits > 16
       ? add_series<Big>
       : add_series<double>)(system, solution.layout_of(part, part.cells[0]), part);
  for (std::size_t k = 0; k < stored.size(); ++k)
    part.fields.insert(part.fields.begin() + k, stored[k].name);
  for (std::size_t& field : part.unbounded) field += stored.size();
}

std::vector<bool> shown_fields(const System& system) {
  const Model& model = *system.model;
  std::vector<bool> shown;
  for (const Named& series : model.stored_series)
    shown.push_back(std::ranges::count(model.outputs, series.name, &Named::name) > 0);
  shown.insert(shown.end(), system.measured.begin(), system.measured.begin() + model.fields.size());
  return shown;
}

}  // namespace spinfinity
