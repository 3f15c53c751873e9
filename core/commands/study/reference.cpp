#include "commands/study/reference.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/expression/evaluation.hpp"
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

/// "space.n" stands for "space.x.n" too.
Value without(Value settings, std::initializer_list<std::string_view> paths) {
  const std::vector<std::string> axes = settings.at("space").keys();
  for (const std::string_view path : paths) {
    erase_path(settings, path);
    if (!path.starts_with("space.")) continue;
    for (const std::string& axis : axes) {
      if (axis != "map" && axis != "basis")
        erase_path(settings, "space." + axis + std::string(path.substr(5)));
    }
  }
  return settings;
}

void set_finer(RunFile& file, const std::string& axis, const Value& n, const std::string& source) {
  for (std::size_t k = 0; k < n.keys().size(); ++k)
    set_finer(file, axis + "." + n.keys()[k], n.items()[k], source);
  if (n.is_number())
    set_key(file, axis + ".n", std::min(static_cast<int>(1.5 * n.number()) + 8, limits::resolution),
            source);
}

int digits_for(double tolerance) {
  if (tolerance >= least_tolerance_in_double) return 16;
  return std::min(static_cast<int>(std::ceil(-std::log10(tolerance))) + 8, limits::digits);
}

/// The files to try, the most independent of the variants first.
std::vector<RunFile> attempts(const RunFile& file, const Value& summary, double tolerance) {
  const std::string source = "the reference";
  // The map of space stays, since it may shape the domain, and so do the slabs of a long run.
  const RunFile own{without(file.root, {"time.n", "space.n", "accuracy", "output"}), file.directory,
                    file.supplier};
  const RunFile defaults{
      without(own.root, {"time.basis", "time.map", "space.basis", "solver", "constraints.solver"}),
      file.directory, file.supplier};
  std::vector<RunFile> files{defaults};
  if (own.root != defaults.root) files.push_back(own);
  for (RunFile& attempt : files) {
    set_key(attempt, "accuracy.tolerance", tolerance, source);
    if (digits_for(tolerance) > 16)
      set_key(attempt, "accuracy.digits", digits_for(tolerance), source);
  }
  // Where no tolerance can be met, as at a divergence, a finer grid still tells something.
  RunFile finer{without(own.root, {"solver"}), file.directory, file.supplier};
  for (const std::string axis : {"time", "space"})
    set_finer(finer, axis, summary.at("resolution." + axis), source);
  if (digits_for(tolerance) > 16) {
    files.push_back(finer);
    set_key(files.back(), "accuracy.digits", digits_for(tolerance), source);
  }
  files.push_back(finer);
  return files;
}

Value reference_description(const Value& summary) {
  Value description = Value::table({{"kind", "solve"}, {"accuracy", summary.at("error_estimate")}});
  for (const char* key : {"digits", "resolution", "plugins"}) description[key] = summary.at(key);
  return description;
}

/// A divergence at the end spoils only the last slab. The reference then leaves it out.
void drop_diverging_slab(Reference& reference, const Solution& solution,
                         const ComparisonPoints& points) {
  const Part& part = solution.parts[0];
  const std::size_t last = part.mesh[time_axis] - 1;
  if (solution.parts.size() > 1 || last == 0) return;
  double earlier = std::pow(10.0, -solution.digits);
  for (std::size_t k = 0; k < last; ++k) earlier = std::max(earlier, part.error_of_slab(k));
  if (earlier > sufficient_gain * part.error_of_slab(last)) return;

  const CellAxis& time = part.cells.back().axes[0];
  const auto start = constant_value<double>(solution.graph, time.start);
  const double direction = constant_value<double>(solution.graph, time.end) - start;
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
                            "space.basis", "space.map", "space.domains", "solver",
                            "constraints.solver", "accuracy", "output.probes", "output.report"});
}

Reference solve_reference(const RunFile& file, const Value& summary, const ComparisonPoints& points,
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
      Reference found{observe(result, points), accuracy, reference_description(result.summary)};
      if (accuracy > estimate * sufficient_gain)
        drop_diverging_slab(found, result.solution, points);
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
