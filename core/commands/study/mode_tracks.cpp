#include "commands/study/mode_tracks.hpp"

#include <algorithm>
#include <tuple>

namespace spinfinity {

// Matches values to the tracks' linear extrapolations, the closest pairs first. A value starts a
// new track if it misses by more than both twice the step and half the distance to the nearest
// track.
std::vector<std::size_t> ModeTracks::match(const std::vector<std::complex<double>>& values,
                                           double position) const {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t t = 0; t < tracks_.size(); ++t) {
    const Track& track = tracks_[t];
    const std::complex<double> step = track.slope * (position - track.position);
    double nearest = std::abs(track.value);
    for (const Track& other : tracks_) {
      if (other.is_open && other.value != track.value)
        nearest = std::min(nearest, std::abs(other.value - track.value));
    }
    const double reach = track.has_slope ? std::max(2 * std::abs(step), nearest / 2) : HUGE_VAL;
    for (std::size_t k = 0; track.is_open && k < values.size(); ++k) {
      if (const double miss = std::abs(values[k] - track.value - step); miss <= reach)
        pairs.emplace_back(miss, t, k);
    }
  }
  std::ranges::sort(pairs);
  std::vector<std::size_t> found(values.size(), tracks_.size());
  for (const auto& [miss, t, k] : pairs) {
    if (found[k] == tracks_.size() && std::ranges::count(found, t) == 0) found[k] = t;
  }
  return found;
}

void ModeTracks::add_modes(Value& run) {
  Value others = run.at("settings");
  const std::vector<Value> entries = run.at("summary.eigenvalues").items();
  if (entries.empty() || others.size() == 0) return;
  const double number = others.items().back().number();
  others.erase(std::string(others.keys().back()));
  if (others != std::exchange(other_settings_, others)) tracks_.clear();

  std::vector<std::complex<double>> values;
  values.reserve(entries.size());
  for (const Value& entry : entries)
    values.emplace_back(entry.at("value").items()[0].number(),
                        entry.at("value").items()[1].number());
  const double position = std::isfinite(number) ? number : 0;
  const std::vector<std::size_t> found = match(values, position);
  std::vector<Value> modes(tracks_.size());
  const std::size_t known = tracks_.size();
  for (Track& track : tracks_) track.is_open = false;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (found[k] == known) {
      tracks_.push_back({.value = values[k], .position = position});
      modes.push_back(entries[k]);
      continue;
    }
    Track& track = tracks_[found[k]];
    const double step = position - track.position;
    track = {values[k], step != 0 ? (values[k] - track.value) / step : 0, position, true,
             step != 0};
    modes[found[k]] = entries[k];
  }
  run["modes"] = Value::array(std::move(modes));
}

}  // namespace spinfinity
