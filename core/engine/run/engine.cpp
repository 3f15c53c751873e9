#include "engine/run/engine.hpp"

#include <algorithm>

#include "engine/accuracy/constraints.hpp"
#include "engine/accuracy/inputs.hpp"
#include "engine/run/packaging.hpp"
#include "engine/run/resolved_settings.hpp"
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

void collect_callbacks(const Model& model, std::vector<std::shared_ptr<const Callback>>& found) {
  found.insert(found.end(), model.graph.callbacks().begin(), model.graph.callbacks().end());
  for (const Model& child : model.children) collect_callbacks(child, found);
}

// Those of the last slab that users are shown.
std::vector<Spectrum> read_spectra(const AdaptiveSolve& solve, const Solution& solution,
                                   std::size_t index) {
  const Part& part = solution.parts[index].shown();
  const Layout layout = solution.layout_of(part, part.cells.back());
  const std::vector<double>& sizes = solve.estimate().sizes;
  const double size = largest(sizes);
  const double round_off = 8 * solve.expansion().precision.round_off();
  // An iteration, and the merging of cells, leave noise of their own.
  const double noise = std::max(solve.expansion().solver.record.noise,
                                solution.parts[index].merged ? solve.estimate().overall() / 30 : 0);
  std::vector<Spectrum> spectra;
  for (std::size_t f = 0; f < layout.fields; ++f) {
    if (!solve.system().measured[f]) continue;
    std::vector<double> weights(part.sets * layout.fields);
    for (std::size_t set = 0; set < part.sets; ++set)
      weights[set * layout.fields + f] = sizes[set] > 1e-300 ? size / sizes[set] : 0;
    PerAxis<std::vector<double>> all;
    for (const Cell& cell : std::span(part.cells).last(part.domains())) {
      const PerAxis<std::vector<double>> own = spectra_of(layout, cell.coefficients, weights);
      for (std::size_t axis = 0; axis < max_axes; ++axis) include(own[axis], all[axis]);
    }
    const double measure = std::ldexp(size, solve.system().scales.of(f));
    for (const Axis& axis : solve.model().axes) {
      Regularity regularity = read_regularity(all[axis.index], round_off * measure);
      if (regularity.kind == Regularity::Decay::unresolved && noise > round_off)
        regularity = read_regularity(all[axis.index], noise * measure);
      spectra.push_back({index, part.fields[f], axis.key, all[axis.index], regularity});
    }
  }
  return spectra;
}

class Run {
 public:
  Run(const RunFile& file, Registry& registry, const RunOptions& options) : options_(options) {
    compute_.time([&] {
      task_ = read_task(file, registry);
      const Origin origin = task_.model.origin();
      try {
        task_.model = normal_form(std::move(task_.model));
      } catch (const ExpressionError& error) {
        refuse(origin, error.what());
      }
      guarded([&] { lower_parts(registry); });
    });
    guarded([&] {
      result_.solution = empty_solution(task_.model, parts_, task_.accuracy.first_digits());
      if (!task_.probes.empty()) Evaluator(result_.solution).probes(task_.probes);
    });
  }

  Plan plan() {
    for_each(all(), [](AdaptiveSolve& part) { part.plan(); });
    Plan plan{
        {}, summary_of_setup(task_, parts_, result_.solution), plugins_used(task_.model, parts_)};
    plan.settings = resolved_settings(task_, parts_, false, plan.tables);
    return plan;
  }

  Result solve() {
    for (std::vector<AdaptiveSolve*> open = all(); !open.empty(); std::erase(open, nullptr)) {
      compute_.time([&] { for_each(open, [](AdaptiveSolve& part) { part.solve(); }); });
      std::vector<char> content(parts_.size());
      for_each(open, [&](AdaptiveSolve& part) {
        content[&part - parts_.data()] = part.verify() ? 1 : 0;
      });
      for (AdaptiveSolve*& part : open) part = content[part - parts_.data()] != 0 ? nullptr : part;
    }
    require_tolerance();
    for (AdaptiveSolve& part : parts_) part.finish();
    add_constraints();
    Value tables;
    guarded([&] { tables = package(task_, parts_, result_); });
    add_spectra();
    guarded([&] {
      result_.summary = summary_of_setup(task_, parts_, result_.solution);
      add_findings(task_, parts_, result_);
      if (!tables.is_null()) result_.summary["tables"] = std::move(tables);
    });
    result_.settings = resolved_settings(task_, parts_, true, result_.tables);
    result_.plugins = plugins_used(task_.model, parts_);
    result_.summary["seconds"] =
        Value::table({{"compute", compute_.seconds}, {"total", clock_.seconds()}});
    return std::move(result_);
  }

 private:
  void lower_parts(Registry& registry) {
    const std::vector<const Model*> models = parts_of(task_.model);
    const bool alone = models.size() == 1;
    const Resources resources{registry, alone ? options_.threads : 1,
                              alone ? options_.monitor : quiet_};
    std::vector<std::optional<AdaptiveSolve>> lowered(models.size());
    parallel_for(models.size(), options_.threads,
                 [&](std::size_t k) { lowered[k].emplace(*models[k], task_.accuracy, resources); });
    parts_.reserve(models.size());
    for (std::optional<AdaptiveSolve>& part : lowered) parts_.push_back(std::move(*part));
  }

  // Later parts tend to be the larger ones, and threads share work best if those go first.
  std::vector<AdaptiveSolve*> all() {
    std::vector<AdaptiveSolve*> list;
    for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) list.push_back(&*part);
    return list;
  }

  void for_each(const std::vector<AdaptiveSolve*>& list,
                const std::function<void(AdaptiveSolve&)>& body) {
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
  void guarded(const std::function<void()>& body) const {
    const Model& model = task_.model;
    try {
      body();
    } catch (const NotFinite& fault) {
      std::vector<std::string> point;
      for (const Axis& axis : model.axes)
        point.push_back(axis.name + " = " + shortest(fault.point[axis.index]));
      refuse(formula_at_fault(model, fault.point).value_or(fault.origin),
             "the value is not finite at " + join(point) + ", a node of the grid");
    } catch (const ExpressionError& error) {
      refuse(model.origin(), error.what());
    }
  }

  void require_tolerance() const {
    for (const AdaptiveSolve& part : parts_) {
      if (!task_.accuracy.is_required || part.obstacle().empty()) continue;
      std::string message = "the tolerance " + brief(task_.accuracy.goal) + " was not reached" +
                            (parts_.size() > 1 ? " in " + part.model().name : "") +
                            ": the estimated error is " + brief(part.estimate().overall()) +
                            ". What limits it: " + part.obstacle();
      throw Error(Status::numerical, task_.accuracy.origin,
                  message + causes_in_the_inputs(task_.model, part.stated()));
    }
  }

  void add_constraints() {
    std::vector<ConstraintResiduals> residuals(parts_.size());
    for_each(all(), [&](AdaptiveSolve& solve) {
      residuals[&solve - parts_.data()] =
          measure_constraints(solve.system(), solve.expansion(), options_.monitor);
    });
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      for (std::size_t k = 0; k < residuals[part].largest.size(); ++k)
        result_.constraints.push_back(
            {part, k, residuals[part].positions, residuals[part].largest[k]});
    }
  }

  void add_spectra() {
    std::vector<std::vector<Spectrum>> spectra(parts_.size());
    for_each(all(), [&](AdaptiveSolve& solve) {
      const auto part = static_cast<std::size_t>(&solve - parts_.data());
      spectra[part] = read_spectra(solve, result_.solution, part);
    });
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      result_.spectra.insert(result_.spectra.end(), spectra[part].begin(), spectra[part].end());
      for (double& size : result_.sizes.emplace_back(parts_[part].estimate().sizes))
        size = std::ldexp(size, parts_[part].system().scales.common);
    }
  }

  const RunOptions& options_;
  // Parts that run side by side would each draw their own progress.
  Monitor quiet_{{}, options_.monitor.interrupted};
  Stopwatch clock_;
  ComputeClock compute_;
  Task task_;
  std::vector<AdaptiveSolve> parts_;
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

std::vector<std::shared_ptr<const Callback>> callbacks_of(const RunFile& stored,
                                                          Registry& registry) {
  std::vector<std::shared_ptr<const Callback>> callbacks;
  collect_callbacks(read_task(stored, registry).model, callbacks);
  return callbacks;
}

}  // namespace spinfinity
