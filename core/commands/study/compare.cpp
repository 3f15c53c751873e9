#include "commands/study/compare.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "commands/study/reference.hpp"
#include "commands/study/run_table.hpp"
#include "commands/study/runs.hpp"
#include "commands/study/study_report.hpp"
#include "commands/study/verdict.hpp"
#include "foundation/support/json.hpp"
#include "output/results/files.hpp"

namespace spinfinity {
namespace {

struct Variant {
  Value entry{};
  Observation values{};
  std::vector<double> seconds{};
  /// Of its first run, diagnostics included.
  double wall_seconds = 0;
};

/// Variants that differ only in how they are solved, and so share a reference.
struct Problem {
  Value settings;
  ComparisonPoints points;
  std::vector<std::size_t> variants{};
  /// The [exact] table, at the most digits of any variant.
  std::optional<Observation> exact{};
};

/// About a third of a second for each variant, and a spread even for slow ones.
unsigned repeats_for(double seconds) {
  if (seconds > 60) return 1;
  if (seconds > 2) return 2;
  return static_cast<unsigned>(std::clamp(0.3 / seconds, 3.0, 15.0));
}

/// Where the engine chooses the grid, the estimate is part of finding the solution.
double cost_of(const Result& result) {
  const Value& seconds = result.summary.at("seconds");
  return seconds.at("compute").number() +
         (result.is_adaptive ? seconds.at("estimate").number() : 0);
}

Value timing(std::vector<double> seconds) {
  std::sort(seconds.begin(), seconds.end());
  const std::size_t last = seconds.size() - 1;
  return Value::table({{"median", (seconds[last / 2] + seconds[(last + 1) / 2]) / 2},
                       {"low", seconds[last / 4]},
                       {"high", seconds[last - last / 4]},
                       {"repeats", seconds.size()}});
}

class Comparison {
 public:
  Comparison(Product product, Registry& registry, const CompareOptions& options)
      : product_(std::move(product)),
        registry_(registry),
        options_(options),
        quiet_{options.run.threads, {.interrupted = options.run.monitor.interrupted}},
        variants_(product_.size()) {}

  Value finish() {
    for (std::size_t index = 0; index < variants_.size(); ++index) {
      report("solving", index);
      variants_[index].entry = entry_or_failure([&] { return solve(index); });
    }
    time_again();
    Value tree = study_header("compare", product_);
    tree["references"] = Value::array();
    for (const Problem& problem : problems_) tree["references"].push_back(measure(problem));
    Status status = Status::ok;
    for (std::size_t index = 0; index < variants_.size(); ++index) {
      Variant& variant = variants_[index];
      if (succeeded(variant.entry)) variant.entry["seconds"] = timing(variant.seconds);
      if (status == Status::ok) status = status_of(variant.entry);
      tree["runs"].push_back(with_settings(product_.settings(index), variant.entry));
    }
    judge(tree);
    tree["exit_status"] = static_cast<int>(status);
    return tree;
  }

 private:
  void report(std::string_view stage, std::size_t index) const {
    options_.run.monitor.report(stage,
                                static_cast<double>(index) / static_cast<double>(variants_.size()));
  }

  /// The index of the result's problem, which is added if it is new.
  std::size_t problem_for(const RunFile& file, const Result& result) {
    Value settings = problem_of(file.root);
    const bool long_in_time = result.solution.parts[0].mesh[time_axis] > 1;
    const std::array choices{comparison_points(result.solution, long_in_time),
                             comparison_points(result.solution, !long_in_time)};
    // The points tell a map that changes the domain from one that does not.
    const auto found = std::find_if(problems_.begin(), problems_.end(), [&](const Problem& known) {
      return known.settings == settings &&
             (same_points(known.points, choices[0]) || same_points(known.points, choices[1]));
    });
    if (found != problems_.end()) return found - problems_.begin();
    problems_.push_back({std::move(settings), choices[0]});
    return problems_.size() - 1;
  }

  Value solve(std::size_t index) {
    Variant& variant = variants_[index];
    const RunFile file = product_.file(index);
    const Stopwatch clock;
    const Result result = run(file, registry_, quiet_);
    variant.wall_seconds = clock.seconds();
    variant.seconds.push_back(cost_of(result));
    const std::size_t number = problem_for(file, result);
    Problem& problem = problems_[number];
    variant.values = observe(result, problem.points);
    if (!result.exact.empty() &&
        (!problem.exact || problem.exact->digits < variant.values.digits)) {
      problem.exact = observe_exact(result, problem.points);
    }
    problem.variants.push_back(index);
    return Value::table({{"status", "ok"},
                         {"error", {}},
                         {"below_reference", false},
                         {"reference", number},
                         {"rank", {}},
                         {"seconds", {}},
                         {"summary", result.summary}});
  }

  /// In rounds, so that a change in the machine's load falls on all variants alike.
  void time_again() {
    for (bool more = true; more;) {
      more = false;
      for (std::size_t index = 0; index < variants_.size(); ++index) {
        Variant& variant = variants_[index];
        const unsigned wanted =
            options_.repeats > 0 ? options_.repeats : repeats_for(variant.wall_seconds);
        if (!succeeded(variant.entry) || variant.seconds.size() >= wanted) continue;
        report("timing, round " + std::to_string(variant.seconds.size() + 1), index);
        const Result result = run(product_.file(index), registry_, quiet_);
        variant.seconds.push_back(cost_of(result));
        more = true;
      }
    }
  }

  Reference reference_for(const Problem& problem, std::size_t best) {
    if (problem.exact) {
      return {*problem.exact, 0, Value::table({{"kind", "exact"}, {"accuracy", 0}})};
    }
    report("solving the reference", best);
    return solve_reference(product_.file(best), variants_[best].entry.at("summary"), problem.points,
                           registry_, quiet_);
  }

  /// Sets the errors of a problem's variants, and returns its entry of "references".
  Value measure(const Problem& problem) {
    if (problem.variants.empty()) return Value::table({{"kind", "none"}});
    const auto estimate = [&](std::size_t index) {
      return std::fmin(variants_[index].entry.at("summary.error_estimate").number(), HUGE_VAL);
    };
    const std::size_t best =
        *std::min_element(problem.variants.begin(), problem.variants.end(),
                          [&](std::size_t a, std::size_t b) { return estimate(a) < estimate(b); });
    Reference reference = reference_for(problem, best);
    double disagreement = 0;
    for (const std::size_t index : problem.variants) {
      Variant& variant = variants_[index];
      const double error = relative_difference(variant.values, reference.values, problem.points);
      variant.entry["error"] = error;
      variant.entry["below_reference"] = error < reference_margin * reference.accuracy;
      disagreement =
          std::max(disagreement,
                   relative_difference(variant.values, variants_[best].values, problem.points));
    }
    reference.description["points"] = problem.points.inner.size();
    reference.description["disagreement"] = disagreement;
    return reference.description;
  }

  Product product_;
  Registry& registry_;
  CompareOptions options_;
  /// Without a progress bar, since the comparison draws its own.
  RunOptions quiet_;
  std::vector<Variant> variants_;
  std::vector<Problem> problems_;
};

}  // namespace

Value compare(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
              const CompareOptions& options) {
  return Comparison(Product(file, variations, most_compared_runs), registry, options).finish();
}

void write_comparison(const Value& comparison, const std::filesystem::path& folder) {
  const std::vector<Value>& runs = comparison.at("runs").items();
  RunCsv table;
  for (const Value& run : runs) table.include(run);
  std::string csv = table.header();
  for (const Value& run : runs) csv += table.line(run);
  write_file(folder / "compare.csv", csv);
  write_file(folder / "compare.json", to_json(comparison) + "\n");
  if (!wants_report(comparison)) return;
  StudyReport report(comparison);
  for (const Value& run : runs) report.add(run);
  write_files(report.finish(), folder);
}

}  // namespace spinfinity
