#include "solvers/tensor/plane_system.hpp"

#include "solvers/tensor/outer_form.hpp"

namespace spinfinity::solvers {

std::optional<PlaneSystem> PlaneSystem::of(const sdk::Operator& op) {
  const std::size_t first = op->axes[0]->role == SPF_TIME ? 1 : 0;
  if (op->axis_count != first + 2 || op->scalar_count > 0 || op->field_count > 4)
    return std::nullopt;
  std::array<Side, 3> sides{
      {{first > 0 ? op->axes[0] : nullptr, 0}, {op->axes[first], 0}, {op->axes[first + 1], 0}}};
  Scales scales;
  for (const spf_term* term : op.terms()) {
    if (vanishes(op, *term)) continue;
    if (term->values != nullptr) return std::nullopt;
    double scale = term->scale;
    std::array<std::size_t, 3> places{};
    for (std::size_t k = 1 - first; k < 3; ++k)
      places[k] = add_factor(sides[k], *term->factors[k + first - 1], scale);
    scales[{term->row, term->field, places[0], places[1], places[2]}] += scale;
  }
  if (sides[0].factors.size() != 2 * first) return std::nullopt;
  PlaneSystem system(std::move(sides), std::move(scales), op->field_count);
  system.join_parts();
  if (system.fields > 2 || (system.fields == 2 && !system.find_rate())) return std::nullopt;
  return system;
}

// The host puts the imaginary parts of complex fields and rows after all the real ones.
void PlaneSystem::join_parts() {
  const std::size_t real_count = fields / 2;
  Scales joined;
  for (const auto& [key, scale] : scales_) {
    if (fields % 2 != 0) return;
    Key partner = key;
    partner.row = (key.row + real_count) % fields;
    partner.field = (key.field + real_count) % fields;
    const bool is_across = (key.row < real_count) != (key.field < real_count);
    const auto found = scales_.find(partner);
    if (found == scales_.end() ||
        std::abs(found->second - (is_across ? -scale : scale)) > 1e-14 * std::abs(scale))
      return;
    if (key.row < real_count)
      joined[{key.row, key.field % real_count, key.in_time, key.x, key.y}] +=
          is_across ? std::complex(0.0, -scale.real()) : scale;
  }
  scales_ = std::move(joined);
  fields = real_count;
  is_doubled = true;
}

bool PlaneSystem::find_rate() {
  const auto is_plain = [](const Factor& factor) {
    return factor.matrix->entries == nullptr && factor.values == nullptr;
  };
  for (rate_row = 0; rate_row < 2; ++rate_row) {
    const bool gives_one = std::ranges::all_of(scales_, [&](const auto& entry) {
      const Key& key = entry.first;
      return key.row != rate_row ||
             (is_plain(plane.x.factors[key.x]) && is_plain(plane.y.factors[key.y]));
    });
    // The rate is the field that this equation holds with no derivative in time.
    for (rate = 0; gives_one && rate < 2; ++rate) {
      const bool has_time = time.axis != nullptr;
      if ((!has_time || terms({{1, 0}, false}, rate_row, rate).empty()) &&
          constant({{1, 1}, false}, rate_row, rate) != 0.0)
        return true;
    }
  }
  return false;
}

PlaneTerms PlaneSystem::terms(const Choice& choice, std::size_t row, std::size_t field) const {
  const std::size_t leading = time.axis != nullptr ? leading_factor(time) : 0;
  PlaneTerms found;
  for (const auto& [key, scale] : scales_) {
    const std::complex<double> weight = choice.weights[key.in_time == leading ? 0 : 1];
    if (key.row == row && key.field == field && weight != 0.0)
      found.push_back({weight * (choice.is_conjugate ? std::conj(scale) : scale), key.x, key.y});
  }
  return found;
}

std::complex<double> PlaneSystem::constant(const Choice& choice, std::size_t row,
                                           std::size_t field) const {
  std::complex<double> sum;
  for (const PlaneTerm& term : terms(choice, row, field)) sum += term.scale;
  return sum;
}

PlaneTerms PlaneSystem::reduced(const Choice& choice) const {
  PlaneTerms all = terms(choice, 1 - rate_row, 1 - rate);
  for (PlaneTerm term : terms(choice, 1 - rate_row, rate)) {
    term.scale *= -constant(choice, rate_row, 1 - rate) / constant(choice, rate_row, rate);
    all.push_back(term);
  }
  return all;
}

}  // namespace spinfinity::solvers
