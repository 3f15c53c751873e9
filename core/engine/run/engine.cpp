#include "engine/run/engine.hpp"

#include <algorithm>

#include "engine/diagnostics/constraints.hpp"
#include "engine/diagnostics/inputs.hpp"
#include "engine/operator/sampler.hpp"
#include "engine/run/packaging.hpp"
#include "engine/run/summary.hpp"
#include "engine/solution/evaluator.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/support/parallel.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// Adds up seconds.compute, less the time that this thread spends loading libraries.
class ComputeClock {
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

double error_of_callbacks(const Problem& problem) {
  double error = 0;
  for (const auto& callback : problem.graph.callbacks())
    error = std::max(error, std::pow(10.0, -callback->digits()));
  for (const auto& child : problem.children) error = std::max(error, error_of_callbacks(*child));
  return error;
}

class Run {
 public:
  Run(const RunFile& file, Registry& registry, const RunOptions& options) : options_(options) {
    compute_.time([&] {
      task_ = read_task(file, registry);
      const std::vector<Problem*> problems = problems_to_solve(task_->problem);
      std::vector<System> systems(problems.size());
      guarded([&] {
        parallel_for(problems.size(), options.threads,
                     [&](std::size_t k) { systems[k] = lower(*problems[k]); });
      });
      double input_error = error_of_callbacks(task_->problem);
      for (const UsedTable& table : task_->tables) input_error = std::max(input_error, table.error);
      const bool alone = problems.size() == 1;
      const Resources resources{registry, alone ? options.threads : 1,
                                alone ? options.monitor : quiet_};
      pursuits_.reserve(systems.size());
      for (System& system : systems)
        pursuits_.emplace_back(std::move(system), task_->accuracy, input_error, resources);
    });
    guarded([&] {
      result_.solution = outline(task_->problem, task_->accuracy.first_digits());
      if (!task_->probes.empty()) Evaluator(result_.solution).probes(task_->probes);
    });
  }

  Plan plan() {
    for_each(all(), [](Pursuit& pursuit) { pursuit.plan(); });
    Plan plan{{}, describe_setup(*task_, pursuits_), plugins_used(task_->problem, pursuits_)};
    plan.settings = resolved_settings(*task_, pursuits_, false, plan.tables);
    return plan;
  }

  Result solve() {
    for (std::vector<Pursuit*> open = all(); !open.empty(); std::erase(open, nullptr)) {
      compute_.time([&] { for_each(open, [](Pursuit& pursuit) { pursuit.solve(); }); });
      std::vector<char> content(pursuits_.size());
      for_each(open, [&](Pursuit& pursuit) {
        content[&pursuit - pursuits_.data()] = pursuit.verify() ? 1 : 0;
      });
      for (Pursuit*& pursuit : open)
        pursuit = content[pursuit - pursuits_.data()] != 0 ? nullptr : pursuit;
    }
    require_tolerance();
    diagnose();
    guarded([&] {
      result_.summary = describe_setup(*task_, pursuits_);
      Value tables = package(*task_, pursuits_, result_);
      describe_findings(*task_, pursuits_, result_);
      if (!tables.is_null()) result_.summary["tables"] = std::move(tables);
    });
    result_.settings = resolved_settings(*task_, pursuits_, true, result_.tables);
    result_.plugins = plugins_used(task_->problem, pursuits_);
    result_.summary["seconds"] =
        Value::table({{"compute", compute_.seconds}, {"total", clock_.seconds()}});
    return std::move(result_);
  }

 private:
  // Later parts tend to be the larger ones, and threads share work best if those go first.
  std::vector<Pursuit*> all() {
    std::vector<Pursuit*> list;
    for (auto pursuit = pursuits_.rbegin(); pursuit != pursuits_.rend(); ++pursuit)
      list.push_back(&*pursuit);
    return list;
  }

  void for_each(const std::vector<Pursuit*>& list, const std::function<void(Pursuit&)>& body) {
    guarded([&] {
      parallel_for(list.size(), options_.threads, [&](std::size_t k) {
        if (list.size() > 1)
          options_.monitor.report("parts",
                                  static_cast<double>(k) / static_cast<double>(list.size()));
        body(*list[k]);
      });
    });
  }

  // Gives faults of the mathematics their place in the run file.
  void guarded(const std::function<void()>& body) {
    Problem& problem = task_->problem;
    try {
      body();
    } catch (const NotFinite& fault) {
      std::vector<std::string> point;
      if (problem.time) point.push_back(problem.time->name + " = " + shortest(fault.time));
      if (problem.space) point.push_back(problem.space->name + " = " + shortest(fault.space));
      refuse(formula_at_fault(problem, fault.time, fault.space).value_or(fault.origin),
             "the value is not finite at " + join(point) + ", a node of the grid");
    } catch (const ExpressionError& error) {
      refuse(problem.equation.options.origin, error.what());
    }
  }

  void require_tolerance() {
    for (const Pursuit& pursuit : pursuits_) {
      if (!task_->accuracy.is_required || pursuit.obstacle().empty()) continue;
      std::string message = "the tolerance " + brief(task_->accuracy.goal) + " was not reached" +
                            (pursuits_.size() > 1 ? " in " + pursuit.system().problem->name : "") +
                            ": the estimated error is " + brief(pursuit.estimate().overall()) +
                            ". What limits it: " + pursuit.obstacle();
      for (const std::string& sentence : rough_inputs(task_->problem)) message += "\n  " + sentence;
      throw Error(Status::numerical, task_->accuracy.origin, message);
    }
  }

  static std::vector<Spectrum> read_spectra(const Pursuit& pursuit, std::size_t part) {
    const System& system = pursuit.system();
    const Solved& solved = pursuit.solved();
    const std::vector<double> sizes = coefficient_sizes(system, solved);
    const double size = largest(sizes);
    std::vector<Spectrum> spectra;
    for (std::size_t f = 0; f < system.problem->fields.size(); ++f) {
      if (!system.measured[f]) continue;
      std::vector<bool> chosen(system.fields);
      chosen[f] = true;
      auto magnitudes = spectra_of(system, solved, solved.slabs.size() - 1, chosen, sizes);
      for (std::size_t axis = 0; axis < 2; ++axis) {
        if (solved.n[axis] == 0) continue;
        for (double& entry : magnitudes[axis]) entry *= size;
        const Regularity regularity =
            read_regularity(magnitudes[axis], 8 * solved.precision.round_off() * size);
        spectra.push_back({part, system.problem->fields[f].name,
                           axis == 0 ? Role::time : Role::space, magnitudes[axis], regularity});
      }
    }
    return spectra;
  }

  void diagnose() {
    std::vector<std::vector<Spectrum>> spectra(pursuits_.size());
    std::vector<ConstraintResiduals> residuals(pursuits_.size());
    for_each(all(), [&](Pursuit& pursuit) {
      const auto part = static_cast<std::size_t>(&pursuit - pursuits_.data());
      spectra[part] = read_spectra(pursuit, part);
      residuals[part] = measure_constraints(pursuit.system(), pursuit.solved(), options_.monitor);
    });
    for (std::size_t part = 0; part < pursuits_.size(); ++part) {
      result_.spectra.insert(result_.spectra.end(), spectra[part].begin(), spectra[part].end());
      for (std::size_t k = 0; k < residuals[part].largest.size(); ++k) {
        result_.constraints.push_back(
            {part, k, residuals[part].positions, residuals[part].largest[k]});
      }
      result_.sizes.push_back(pursuits_[part].estimate().sizes);
    }
  }

  const RunOptions& options_;
  // Parts that run side by side would each draw their own progress.
  Monitor quiet_{{}, options_.monitor.interrupted};
  Stopwatch clock_;
  ComputeClock compute_;
  std::unique_ptr<Task> task_;
  std::vector<Pursuit> pursuits_;
  Result result_;
};

}  // namespace

Result run(const RunFile& file, Registry& registry, const RunOptions& options) {
  return Run(file, registry, options).solve();
}

Plan check(const RunFile& file, Registry& registry) {
  const RunOptions options;
  return Run(file, registry, options).plan();
}

void attach_callbacks(Solution& solution, const RunFile& stored, Registry& registry) {
  solution.callbacks = outline(read_task(stored, registry)->problem, solution.digits).callbacks;
}

}  // namespace spinfinity
