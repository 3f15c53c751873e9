#include "engine/run/engine.hpp"

#include <algorithm>

#include "engine/accuracy/constraints.hpp"
#include "engine/accuracy/inputs.hpp"
#include "engine/lowering/normal_form.hpp"
#include "engine/methods/approximation.hpp"
#include "engine/run/cancellation.hpp"
#include "engine/run/last_spectra.hpp"
#include "engine/run/packaging.hpp"
#include "engine/run/resolved_settings.hpp"
#include "engine/run/spectrum_run.hpp"
#include "engine/run/summary.hpp"
#include "engine/run/totals.hpp"
#include "engine/run/warnings.hpp"
#include "engine/solution/evaluator.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/support/memory.hpp"
#include "foundation/support/parallel.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// Adds up the time of a stage, less what this thread spends loading libraries.
class StageClock {
 public:
  template <class Body>
  void time(Body body) {
    const Stopwatch clock;
    const double loading = Registry::seconds_loading();
    body();
    seconds += clock.seconds() - (Registry::seconds_loading() - loading);
  }
  double seconds = 0;
};

void collect_callbacks(const Model& model, std::vector<std::shared_ptr<const Callback>>& found) {
  found.insert(found.end(), model.graph.callbacks().begin(), model.graph.callbacks().end());
  for (const Model& child : model.children) collect_callbacks(child, found);
}

}  // namespace

class Run::Stages {
 public:
  Stages(const RunFile& file, Registry& registry, RunOptions options)
      : registry_(registry), options_(std::move(options)) {
    static std::once_flag once;
    std::call_once(once, keep_freed_memory);
    compute_.time([&] {
      task_ = read_task(file, registry);
      if (task_.spectrum) return;
      const Origin origin = task_.model.origin();
      try {
        task_.model = normal_form(std::move(task_.model));
      } catch (const ExpressionError& error) {
        refuse(origin, error.what());
      }
      with_input_errors([&] { lower_parts(task_.accuracy); });
    });
    if (task_.spectrum) return;
    with_input_errors([&] {
      result_.solution = empty_solution(task_.model, parts_, task_.accuracy.first_digits());
      if (task_.probes.empty()) return;
      Evaluator evaluator(result_.solution);
      for (const Value& probe : task_.probes) evaluator.require_inside(probe);
    });
  }

  Plan plan() {
    Plan plan;
    if (task_.spectrum) {
      with_input_errors([&] { plan = plan_spectrum(task_); });
      return plan;
    }
    for_each(all_parts(), [](AdaptiveSolve& part) { part.plan(); });
    plan = {
        {}, summary_of_setup(task_, parts_, result_.solution), plugins_used(task_.model, parts_)};
    plan.settings = resolved_settings(task_, parts_, false, plan.tables);
    return plan;
  }

  void solve_parts() {
    for (std::vector<AdaptiveSolve*> pending = all_parts(); !pending.empty();
         std::erase(pending, nullptr)) {
      compute_.time([&] { for_each(pending, [](AdaptiveSolve& part) { part.solve(); }); });
      std::vector<char> is_done(parts_.size());
      estimate_.time([&] {
        for_each(pending,
                 [&](AdaptiveSolve& part) { is_done[index_of(part)] = part.verify() ? 1 : 0; });
      });
      for (AdaptiveSolve*& part : pending) part = is_done[index_of(*part)] != 0 ? nullptr : part;
    }
    require_tolerance();
    for (AdaptiveSolve& part : parts_) part.finish();
    with_input_errors([&] {
      tables_ = package(task_, parts_, result_);
      if (parts_.size() == 1 && !task_.model.fields.empty())
        estimate_.time(
            [&] { output_error_ = error_after_cancelling(parts_[0], result_.solution); });
      totals_ = evaluate_totals(task_.model, result_.solution);
      output_error_ = std::max(output_error_, totals_.error);
    });
  }

  void solve_spectrum() {
    compute_.time(
        [&] { with_input_errors([&] { result_ = run_spectrum(task_, options_.monitor); }); });
    warnings = result_.summary.at("warnings");
    result_.summary["seconds"] = seconds_with(clock_.seconds());
  }

  void solve() {
    if (task_.spectrum) return solve_spectrum();
    solve_parts();
    refine_for_outputs();
    with_input_errors([&] {
      probes_ =
          task_.probes.empty() ? Value::array() : Evaluator(result_.solution).probes(task_.probes);
    });
    // A probe is no worse than a tolerance that has been met.
    for (Value& probe : probes_.items()) {
      if (task_.accuracy.is_required && probe.at("error_estimate").number() <= task_.accuracy.goal)
        probe.erase("warning");
    }
    warnings = warnings_of(task_, parts_, probes_);
    if (output_error_ > task_.accuracy.goal) warnings.push_back(output_error_text());
    seconds_ = clock_.seconds();
  }

  Result& full_result(const Monitor& monitor) {
    if (parts_.empty() && !result_.summary.is_null()) return result_;
    const Stopwatch clock;
    options_.monitor = monitor;
    quiet_.interrupted = monitor.interrupted;
    for (const AdaptiveSolve& part : parts_) merge_part(part, result_.solution, index_of(part));
    add_diagnostics();
    Value summary = summary_of_setup(task_, parts_, result_.solution);
    add_findings(task_, parts_, result_, std::move(probes_), summary);
    for (const std::string& name : totals_.values.keys()) {
      summary["scalars"][name] = totals_.values.at(name);
      summary["scalar_errors"][name] = totals_.errors.at(name);
    }
    if (output_error_ > summary.at("error_estimate").number())
      summary["error_estimate"] = output_error_;
    summary["warnings"] = warnings;
    if (!tables_.is_null()) summary["tables"] = std::move(tables_);
    result_.settings = resolved_settings(task_, parts_, true, result_.tables);
    result_.plugins = plugins_used(task_.model, parts_);
    result_.is_adaptive = std::ranges::any_of(
        parts_, [](const AdaptiveSolve& part) { return part.goal().is_adaptive(); });
    parts_.clear();
    summary["seconds"] = seconds_with(seconds_ + clock.seconds());
    result_.summary = std::move(summary);
    return result_;
  }

  [[nodiscard]] const Solution& solution() const { return result_.solution; }

  Value warnings;

 private:
  [[nodiscard]] std::size_t index_of(const AdaptiveSolve& part) const {
    return &part - parts_.data();
  }

  [[nodiscard]] Value seconds_with(double total) const {
    return Value::table({{"compute", compute_.seconds},
                         {"estimate", task_.accuracy.is_estimated ? estimate_.seconds : 0},
                         {"output", 0.0},
                         {"total", total}});
  }

  [[nodiscard]] bool is_sum_truncated() const { return totals_.truncation > totals_.error / 2; }

  [[nodiscard]] std::string output_error_text() const {
    if (is_sum_truncated())
      return "a sum has not converged, and leaves a relative error of " + brief(output_error_);
    return std::string(task_.model.totals.empty()
                           ? "the outputs are differences of far larger terms"
                           : "the scalars are less accurate than the fields") +
           ", so their relative error is " + brief(output_error_) +
           (task_.accuracy.is_required ? "" : "; set accuracy.tolerance to have more digits");
  }

  // If the outputs lose digits, solves again with a tolerance that is tighter by as many.
  void refine_for_outputs() {
    const Accuracy& asked = task_.accuracy;
    for (int round = 0; asked.is_required && output_error_ > asked.goal; ++round) {
      Accuracy finer = asked;
      const double reached = parts_[0].model().weight ? goal_ : parts_[0].estimate().overall();
      finer.goal = reached * asked.goal / output_error_ / (output_error_ > 0.1 ? 1e6 : 10);
      if (round == 2 || is_sum_truncated() || asked.digits || !parts_[0].goal().is_adaptive() ||
          finer.goal < 1e-200) {
        throw Error(
            Status::numerical, asked.origin,
            "the tolerance " + brief(asked.goal) + " was not reached: " + output_error_text());
      }
      parts_.clear();
      with_input_errors([&] { lower_parts(finer); });
      result_.solution = empty_solution(task_.model, parts_, finer.first_digits());
      solve_parts();
    }
  }

  void lower_parts(const Accuracy& accuracy) {
    const std::vector<const Model*> models = parts_of(task_.model);
    goal_ = accuracy.goal;
    output_error_ = 0;
    const bool alone = models.size() == 1;
    const Resources resources{registry_, alone ? options_.threads : 1,
                              alone ? options_.monitor : quiet_};
    std::vector<std::optional<AdaptiveSolve>> lowered(models.size());
    parallel_for(models.size(), options_.threads, [&](std::size_t k) {
      std::shared_ptr<const Approximation> guess;
      if (const Solution* earlier = options_.guess.get();
          earlier != nullptr && k < earlier->parts.size())
        guess = std::make_shared<const Approximation>(*earlier, earlier->parts[k]);
      lowered[k].emplace(*models[k], accuracy_for(*models[k], accuracy), resources,
                         std::move(guess));
    });
    parts_.reserve(models.size());
    for (std::optional<AdaptiveSolve>& part : lowered) parts_.push_back(std::move(*part));
  }

  // Later parts tend to be the larger ones, and threads share work best if those go first.
  std::vector<AdaptiveSolve*> all_parts() {
    std::vector<AdaptiveSolve*> list;
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) list.push_back(&*part);
    return list;
  }

  void for_each(const std::vector<AdaptiveSolve*>& list,
                const std::function<void(AdaptiveSolve&)>& body) {
    with_input_errors([&] {
      parallel_for(list.size(), options_.threads, [&](std::size_t k) {
        if (list.size() > 1)
          options_.monitor.report("parts",
                                  static_cast<double>(k) / static_cast<double>(list.size()));
        body(*list[k]);
      });
    });
  }

  // Reports a formula that cannot be evaluated as bad input, at its place in the run file.
  void with_input_errors(const std::function<void()>& body) const {
    const Model& model = task_.model;
    try {
      body();
    } catch (const NotFinite& fault) {
      std::vector<std::string> point;
      for (const Axis& axis : task_.spectrum ? model.space() : model.axes)
        point.push_back(axis.name + " = " + shortest(fault.point[axis.index]));
      const bool is_infinite = std::ranges::any_of(
          model.space(), [](const Axis& axis) { return axis.map.distance != no_expr; });
      refuse(task_.spectrum ? fault.origin
                            : formula_at_fault(model, fault.point).value_or(fault.origin),
             "the value is not finite at " + join(point) + ", a node of the grid" +
                 (is_infinite ? "; if it overflows so far out, give the domain a finite end" : ""));
    } catch (const ExpressionError& error) {
      refuse(model.origin(), error.what());
    }
  }

  void require_tolerance() const {
    for (const AdaptiveSolve& part : parts_) {
      if (!task_.accuracy.is_required || part.model().weight || part.obstacle().empty()) continue;
      std::string message = "the tolerance " + brief(task_.accuracy.goal) + " was not reached" +
                            (parts_.size() > 1 ? " in " + part.model().name : "") +
                            ": the estimated error is " + brief(part.estimate().overall()) +
                            ". What limits it: " + part.obstacle();
      throw Error(Status::numerical, task_.accuracy.origin,
                  message + causes_in_the_inputs(task_.model, part.stated()));
    }
  }

  void add_diagnostics() {
    std::vector<ConstraintResiduals> residuals(parts_.size());
    std::vector<std::vector<Spectrum>> spectra(parts_.size());
    for_each(all_parts(), [&](AdaptiveSolve& solve) {
      const std::size_t part = index_of(solve);
      residuals[part] = measure_constraints(solve.system(), solve.expansion(),
                                            result_.solution.parts[part], options_.monitor);
      spectra[part] = read_spectra(solve, result_.solution, part);
    });
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      for (std::size_t k = 0; k < residuals[part].largest.size(); ++k)
        result_.constraints.push_back(
            {part, k, residuals[part].positions, residuals[part].largest[k]});
      result_.spectra.insert(result_.spectra.end(), spectra[part].begin(), spectra[part].end());
      for (double& size : result_.sizes.emplace_back(parts_[part].estimate().sizes))
        size = std::ldexp(size, parts_[part].system().scales.common);
    }
  }

  Registry& registry_;
  RunOptions options_;
  // Parts that run side by side would each draw their own progress.
  Monitor quiet_{{}, options_.monitor.interrupted};
  Stopwatch clock_;
  StageClock compute_, estimate_;
  double seconds_ = 0;
  // The tolerance of the latest solve, which `refine_for_outputs` may have tightened.
  double goal_ = 0;
  // The relative error of the totals, or of outputs that cancel.
  double output_error_ = 0;
  Totals totals_;
  Task task_;
  std::vector<AdaptiveSolve> parts_;
  Value probes_, tables_;
  Result result_;
};

Run::Run(const RunFile& file, Registry& registry, const RunOptions& options)
    : stages_(std::make_unique<Stages>(file, registry, options)) {
  stages_->solve();
}
Run::~Run() = default;

const Solution& Run::solution() const { return stages_->solution(); }
const Value& Run::warnings() const { return stages_->warnings; }
Result& Run::result(const Monitor& monitor) { return stages_->full_result(monitor); }

Result run(const RunFile& file, Registry& registry, const RunOptions& options) {
  return std::move(Run(file, registry, options).result(options.monitor));
}

Plan check(const RunFile& file, Registry& registry) {
  return Run::Stages(file, registry, {}).plan();
}

std::vector<std::shared_ptr<const Callback>> callbacks_of(const RunFile& stored,
                                                          Registry& registry) {
  std::vector<std::shared_ptr<const Callback>> callbacks;
  collect_callbacks(read_task(stored, registry).model, callbacks);
  return callbacks;
}

}  // namespace spinfinity
