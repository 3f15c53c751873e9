#include "commands/study/reference.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/limits.hpp"

namespace spinfinity {
namespace {

// An estimate may be a hundred times the error, and the reference must lie well below the error.
constexpr double wanted_gain = 1e-4;
// A reference that gains less than this is worth a further attempt.
constexpr double sufficient_gain = 1e-3;
constexpr double least_tolerance_in_double = 1e-11;

void erase_path(Value& table, std::string_view path) {
  const std::size_t dot = path.find('.');
  const std::string_view key = path.substr(0, dot);
  if (table.find(key) == nullptr) return;
  if (dot != std::string_view::npos) {
    if (!table[key].is_table()) return;
    erase_path(table[key], path.substr(dot + 1));
    if (table[key].size() > 0) return;
  }
  table.erase(key);
}

Value without(Value settings, std::initializer_list<std::string_view> paths) {
  for (const std::string_view path : paths) erase_path(settings, path);
  return settings;
}

int digits_for(double tolerance) {
  if (tolerance >= least_tolerance_in_double) return 16;
  return std::min(static_cast<int>(std::ceil(-std::log10(tolerance))) + 8, limits::digits);
}

/// The files to try, the most independent of the variants first.
std::vector<RunFile> attempts(const RunFile& file, const Value& summary, double tolerance) {
  const std::string source = "the reference";
  // The map of space stays, since it may shape the domain, and so do the slabs of a long run.
  const RunFile own{without(file.root, {"time.n", "space.n", "accuracy", "output"}),
                    file.directory};
  const RunFile defaults{
      without(own.root, {"time.basis", "time.map", "space.basis", "solver", "constraints.solver"}),
      file.directory};
  std::vector<RunFile> files{defaults};
  if (own.root != defaults.root) files.push_back(own);
  for (RunFile& attempt : files) {
    set_key(attempt, "accuracy.tolerance", tolerance, source);
    if (digits_for(tolerance) > 16)
      set_key(attempt, "accuracy.digits", digits_for(tolerance), source);
  }
  // Where no tolerance can be met, as at a divergence, a finer grid still tells something.
  RunFile finer{without(own.root, {"solver"}), file.directory};
  for (const std::string axis : {"time", "space"}) {
    const double n = summary.at("resolution." + axis).number();
    if (!std::isfinite(n)) continue;
    set_key(finer, axis + ".n", std::min(static_cast<int>(1.5 * n) + 8, limits::resolution),
            source);
  }
  if (digits_for(tolerance) > 16) {
    files.push_back(finer);
    set_key(files.back(), "accuracy.digits", digits_for(tolerance), source);
  }
  files.push_back(finer);
  return files;
}

Value describe(const Value& summary) {
  Value description = Value::table({{"kind", "solve"}, {"accuracy", summary.at("error_estimate")}});
  for (const char* key : {"digits", "resolution", "plugins"}) description[key] = summary.at(key);
  return description;
}

/// A divergence at the end spoils only the last slab. The reference then stands without it.
void drop_spoilt_slab(Reference& reference, const Solution& solution, const Points& points) {
  const std::vector<Patch>& slabs = solution.parts[0].patches;
  if (solution.parts.size() > 1 || slabs.size() < 2) return;
  double earlier = std::pow(10.0, -solution.digits);
  for (std::size_t k = 0; k + 1 < slabs.size(); ++k)
    earlier = std::max(earlier, slabs[k].error_estimate);
  if (earlier > sufficient_gain * slabs.back().error_estimate) return;

  const PatchAxis& time = slabs.back().axes[0];
  Evaluator ends(solution, {{"last_slab_start", time.start}, {"last_slab_end", time.end}});
  const Samples<double> span = ends(points.coordinates);
  const double start = span[0][0][0];
  const double direction = span[1][0][0] - start;
  for (std::size_t point = 0; point < points.inner.size(); ++point) {
    if ((points.coordinates[0][point] - start) * direction <= 0) continue;
    for (auto& output : reference.values.rounded) output[0][point] = NAN;
    for (auto& output : reference.values.precise) output[0][point] = NAN;
  }
  reference.accuracy = earlier;
  reference.description["accuracy"] = earlier;
  reference.description["until"] = start;
}

}  // namespace

Value problem_of(const Value& settings) {
  return without(settings, {"title", "time.n", "time.basis", "time.map", "time.slabs", "space.n",
                            "space.basis", "space.map", "solver", "constraints.solver", "accuracy",
                            "output.probes", "output.report"});
}

Reference solve_reference(const RunFile& file, const Value& summary, const Points& points,
                          Registry& registry, const RunOptions& options) {
  const double round_off = std::pow(10.0, -std::min(summary.at("digits").number(), 290.0));
  const double estimate =
      std::min(std::fmax(summary.at("error_estimate").number(), round_off), 1e-4);
  const double tolerance = std::pow(10.0, std::floor(std::log10(estimate * wanted_gain)));
  Reference best{.accuracy = NAN};
  std::string failure;
  for (const RunFile& attempt : attempts(file, summary, tolerance)) {
    try {
      const Result result = run(attempt, registry, options);
      const double accuracy = result.summary.at("error_estimate").number();
      Reference found{observe(result, points), accuracy, describe(result.summary)};
      if (accuracy > estimate * sufficient_gain) drop_spoilt_slab(found, result.solution, points);
      if (found.accuracy >= best.accuracy) continue;
      best = std::move(found);
      if (best.accuracy <= estimate * sufficient_gain) break;
    } catch (const Error& error) {
      if (error.status() == Status::interrupted) throw;
      failure = error.what();
    }
  }
  if (best.description.is_null()) {
    best.description = Value::table({{"kind", "none"}, {"accuracy", {}}, {"message", failure}});
  }
  return best;
}

}  // namespace spinfinity
