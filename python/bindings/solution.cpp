#include <map>
#include <optional>

#include "bindings.hpp"
#include "engine/solution/charts.hpp"
#include "engine/solution/evaluator.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/support/json.hpp"
#include "input/settings/options.hpp"
#include "input/settings/toml.hpp"
#include "output/report/run_report.hpp"
#include "output/results/description.hpp"
#include "output/results/output_grid.hpp"
#include "output/results/part_arrays.hpp"
#include "output/results/solution_file.hpp"
#include "output/results/solution_function.hpp"
#include "output/results/store.hpp"

namespace spinfinity::python {
namespace {

py::list to_python(std::vector<Variable> variables) {
  py::list list;
  for (Variable& each : variables) {
    list.append(py::make_tuple(each.name, each.dimensions, Doubles{std::move(each.values)}));
  }
  return list;
}

py::list to_python(Columns<double> columns) {
  py::list list;
  for (std::vector<double>& column : columns) list.append(Doubles{std::move(column)});
  return list;
}

Columns<double> from_python(const std::vector<py::buffer>& buffers) {
  Columns<double> columns;
  for (const py::buffer& buffer : buffers) {
    const py::buffer_info view = buffer.request();
    const double* const first = doubles_of(view, columns.empty() ? view.size : columns[0].size());
    columns.emplace_back(first, first + view.size);
  }
  return columns;
}

/// A result that was solved or loaded, behind `spinfinity.Solution`. Threads may share it.
class Solved {
 public:
  explicit Solved(Result result) : loaded_(std::move(result)), solution_(&loaded_.solution) {}
  Solved(const RunFile& file, const Context& context, const Monitor& monitor)
      : registry_(context.registry()),
        run_(std::make_unique<Run>(file, *registry_, context.run_options(monitor))),
        solution_(&run_->solution()) {}

  [[nodiscard]] const Solution& solution() const { return *solution_; }

  Solution copy_of_solution() {
    const std::lock_guard lock(mutex_);
    return *solution_;
  }

  Result& result(const Monitor& monitor) {
    const std::lock_guard lock(mutex_);
    return run_ ? run_->result(monitor) : loaded_;
  }

  /// Only with the GIL.
  Result& result() {
    if (result_ == nullptr) {
      Result* found = nullptr;
      interruptibly([&](const Monitor& monitor) { found = &result(monitor); });
      result_ = found;
    }
    return *result_;
  }

  /// The names of the coordinates, the outputs and each chart; the digits; whether it is complex.
  [[nodiscard]] py::tuple metadata() const {
    py::list coordinates;
    py::list outputs;
    for (const Coordinate& each : solution_->coordinates) coordinates.append(each.name);
    for (const Output& each : solution_->outputs) outputs.append(each.name);
    py::list charts;
    for (const Chart& chart : solution_->atlas.charts)
      charts.append(py::tuple(py::cast(solution_->names_in(&chart))));
    return py::make_tuple(py::tuple(coordinates), py::tuple(outputs), py::tuple(charts),
                          solution_->digits, solution_->complex);
  }

  void save(OutputFolder& folder, const Stopwatch& clock, const RunOptions& options) {
    Result& saved = result(options.monitor);
    save_result(
        saved, folder, [&] { return clock.seconds(); }, options);
    result_ = &saved;
  }

  /// Saving may add to those of the run.
  [[nodiscard]] std::string warnings() const {
    return to_json(result_ != nullptr ? result_->summary.at("warnings") : run_->warnings(), false);
  }

  /// Fills `target`, [output][point][component], for one output or for all.
  void evaluate(const std::optional<std::string>& output, std::optional<std::size_t> chart,
                const std::vector<py::buffer>& points, const py::buffer& target) {
    const Solution& solution = *solution_;
    std::vector<py::buffer_info> inputs;
    inputs.reserve(points.size());
    for (const py::buffer& coordinate : points) inputs.push_back(coordinate.request());
    const auto count = static_cast<std::size_t>(inputs.at(0).size);
    const std::size_t outputs = output ? 1 : solution.outputs.size();
    const py::buffer_info room = target.request(true);
    double* const values = doubles_of(room, outputs * count * (solution.complex ? 2 : 1));

    // Batches bound the memory, and let Ctrl-C through. They grow while they stay quick.
    constexpr std::size_t largest_batch = 1U << 15U;
    std::vector<std::vector<double>> batch(inputs.size());
    for (std::size_t first = 0, size = 4096; first < count; first += batch[0].size()) {
      for (std::size_t c = 0; c < inputs.size(); ++c) {
        const double* const given = doubles_of(inputs[c], count);
        batch[c].assign(given + first, given + std::min(count, first + size));
      }
      const Stopwatch clock;
      const auto sample = [&](Evaluator& evaluator) {
        return chart ? evaluator(solution.atlas.charts.at(*chart), batch) : evaluator(batch);
      };
      scatter(with_evaluator(output, sample), first, count, values);
      if (clock.seconds() < 0.1) size = std::min(2 * size, largest_batch);
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    }
  }

  std::string probe(const std::string& position) {
    Value point = parse_json(position, "the point");
    set_origins(point, nullptr, "");
    return with_evaluator({}, [&](Evaluator& evaluator) {
      return to_json(evaluator.probes({&point, 1}).items().at(0), false);
    });
  }

  Dataset grid() {
    const Solution& solution = result().solution;
    const Busy busy;
    const py::gil_scoped_release released;
    const std::lock_guard lock(mutex_);
    return outputs_on_grid(solution);
  }

  py::list locate(const std::vector<py::buffer>& fractions) {
    const Columns<double> given = from_python(fractions);
    if (given.size() != solution_->coordinates.size())
      throw py::value_error("expected each coordinate");
    return to_python(
        with_evaluator({}, [&](Evaluator& evaluator) { return evaluator.locate(given); }));
  }

  /// Refuses a formula of the outputs that cannot be evaluated.
  void check_output(const std::string& output) {
    with_evaluator(output, [](Evaluator& /*evaluator*/) {});
  }

 private:
  // A formula adds to the graph, which others are reading, so formulas have a copy of their own.
  Evaluator evaluator_of(const std::string& output) {
    if (std::ranges::count(solution_->outputs, output, &Output::name) > 0)
      return {*solution_, {solution_->output(output)}};
    if (!extended_) extended_ = *solution_;
    const Expr value = read_output_formula(*extended_, output);
    return {*extended_, {{output, value}}};
  }

  template <class Use>
  std::invoke_result_t<Use, Evaluator&> with_evaluator(const std::optional<std::string>& output,
                                                       const Use& use) {
    const Busy busy;
    const py::gil_scoped_release released;
    const std::lock_guard lock(mutex_);
    auto found = evaluators_.find(output);
    if (found == evaluators_.end()) {
      found =
          evaluators_.emplace(output, output ? evaluator_of(*output) : Evaluator(*solution_)).first;
    }
    return use(found->second);
  }

  static void scatter(const Samples<double>& samples, std::size_t first, std::size_t count,
                      double* values) {
    for (std::size_t output = 0; output < samples.size(); ++output) {
      const std::size_t components = samples[output].size();
      double* const start = values + (output * count + first) * components;
      for (std::size_t k = 0; k < components; ++k) {
        const std::vector<double>& line = samples[output][k];
        for (std::size_t p = 0; p < line.size(); ++p) start[p * components + k] = line[p];
      }
    }
  }

  Result loaded_;
  std::shared_ptr<Registry> registry_;
  std::unique_ptr<Run> run_;
  const Solution* solution_;
  Result* result_ = nullptr;
  std::mutex mutex_;
  std::optional<Solution> extended_;
  std::map<std::optional<std::string>, Evaluator> evaluators_;
};

std::unique_ptr<Solved> solve(const RunFile& file, const Context& context,
                              const std::optional<std::string>& out, bool force) {
  std::unique_ptr<Solved> solved;
  interruptibly(
      [&](const Monitor& monitor) {
        const Stopwatch clock;
        std::optional<OutputFolder> folder;
        if (out) folder.emplace(*out, force, "run", expected_files(file.root));
        solved = std::make_unique<Solved>(file, context, monitor);
        if (folder) solved->save(*folder, clock, context.run_options(monitor));
      },
      context.threads == 1);
  return solved;
}

/// `summary` takes the place of the one beside the solution.
std::unique_ptr<Solved> load(const std::string& path, const Context& context,
                             const std::optional<std::string>& summary) {
  std::unique_ptr<Solved> solved;
  interruptibly([&](const Monitor& /*monitor*/) {
    StoredResult stored = load_result(path, *context.registry());
    solved = std::make_unique<Solved>(
        Result{.settings = std::move(stored.run_file.root),
               .summary = summary ? parse_json(*summary, "the summary") : std::move(stored.summary),
               .solution = std::move(stored.solution),
               .curves = std::move(stored.curves),
               .tables = std::move(stored.tables)});
  });
  return solved;
}

// Saving changes the summary, which other threads may be reading, so it works on a copy.
void save_again(Solved& solved, const std::string& out, bool force, const Context& context) {
  Result copy = solved.result();
  if (copy.summary.is_null())
    copy.summary = Value::table({{"format", format_of(copy.solution)},
                                 {"version", SPINFINITY_VERSION},
                                 {"warnings", Value::array()}});
  const double before = std::fmax(copy.summary.at("seconds.total").number(), 0);
  interruptibly([&](const Monitor& monitor) {
    const Stopwatch clock;
    OutputFolder folder(out, force, "run", expected_files(copy.settings));
    save_result(
        copy, folder, [&] { return before + clock.seconds(); }, context.run_options(monitor));
  });
  solved.result().summary = std::move(copy.summary);
}

/// The files that `load` needs, by name.
py::dict files_of(Solved& solved) {
  const Result copy = solved.result();
  std::string solution;
  interruptibly([&](const Monitor& monitor) {
    const auto keep = [&](const std::string& name, std::string_view bytes) {
      if (name == solution_file) solution = bytes;
    };
    build_hdf5_files(copy, to_toml(copy.settings), keep, monitor);
  });
  py::dict files;
  files[py::bytes(solution_file)] = py::bytes(solution);
  for (const TableCopy& table : copy.tables)
    files[py::bytes(table.name)] = py::bytes(*table.content);
  return files;
}

void write_report(Solved& solved, const std::string& folder) {
  const Result copy = solved.result();
  interruptibly([&](const Monitor& /*monitor*/) { write_run_report(copy, folder); });
}

// For each coordinate: its start, its end, whether it is time, and whether it is periodic.
py::list domain_of(const Solved& solved) {
  const Solution& solution = solved.solution();
  py::list sides;
  for (const Coordinate& each : solution.coordinates) {
    sides.append(py::make_tuple(constant_value<double>(solution.graph, each.start),
                                constant_value<double>(solution.graph, each.end),
                                each.role == Role::time, each.periodic));
  }
  return sides;
}

py::list own_points(const Solved& solved, std::size_t chart,
                    const std::vector<py::buffer>& points) {
  const Solution& solution = solved.solution();
  return to_python(from_chart(solution, solution.atlas.charts.at(chart), from_python(points)));
}

py::tuple grid_of(Solved& solved) {
  Dataset grid = solved.grid();
  py::dict sizes;
  for (const Dimension& dimension : grid.dimensions)
    sizes[py::str(dimension.name)] = dimension.size;
  return py::make_tuple(sizes, to_python(std::move(grid.coordinates)),
                        to_python(std::move(grid.variables)));
}

py::tuple coefficients_of(Solved& solved, std::size_t index, bool as_solved) {
  const Solution& solution = solved.result().solution;
  const Part& part = as_solved ? solution.parts.at(index) : solution.parts.at(index).shown();
  return py::make_tuple(stacked_shape(shapes_of(part)),
                        Doubles{stacked_coefficients(solution, part).values});
}

// [cell][axis]: its start and its end; in space, at the start of time.
py::list bounds_of(const Solved& solved, std::size_t index) {
  const Solution& solution = solved.solution();
  py::list cells;
  for (const Cell& cell : solution.parts.at(index).cells) {
    py::list sides;
    for (const CellAxis& side : cell.axes) {
      sides.append(py::make_tuple(constant_value<double>(solution.graph, side.start),
                                  constant_value<double>(solution.graph, side.end)));
    }
    cells.append(sides);
  }
  return cells;
}

}  // namespace

std::function<Solution()> copier_of(const py::object& solved) {
  return [own = solved.cast<Solved*>()] { return own->copy_of_solution(); };
}

void bind_solution(py::module_& module) {
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& doubles) {
    return py::buffer_info(doubles.values.data(), std::ssize(doubles.values));
  });
  py::class_<Solved>(module, "Solved")
      .def("summary", [](Solved& solved) { return to_json(solved.result().summary, false); })
      .def("settings", [](Solved& solved) { return to_json(solved.result().settings, false); })
      .def("description", [](Solved& solved) { return description_of(solved.result().solution); })
      .def("metadata", &Solved::metadata)
      .def("warnings", &Solved::warnings)
      .def("evaluate", &Solved::evaluate)
      .def("probe", &Solved::probe)
      .def("locate", &Solved::locate)
      .def("check_output", &Solved::check_output)
      .def("domain", domain_of)
      .def("from_chart", own_points)
      .def("save", save_again)
      .def("files", files_of)
      .def("report", write_report)
      .def("grid", grid_of)
      .def("bounds", bounds_of)
      .def("coefficients", coefficients_of);
  module.def("run", solve);
  module.def("load", load);
  module.def("number", [](const std::string& formula) { return read_number(formula); });
}

}  // namespace spinfinity::python
