#include <spdlog/spdlog.h>

#include <cmath>

#include "commands/cli/command.hpp"
#include "commands/cli/run_account.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "output/results/slice.hpp"
#include "output/results/store.hpp"

namespace spinfinity::cli {
namespace {

constexpr unsigned most_rows = 10'000'000;

struct EvalArguments {
  std::string folder;
  std::vector<std::string> positions;
  bool csv = false;
  unsigned points = 21;
};

/// Logs the first few, since a slice may have the same warning at every point.
class Warnings {
 public:
  void log(const Value& probes) {
    for (const Value& probe : probes.items()) {
      const Value& warning = probe.at("warning");
      if (warning.is_text() && ++count_ <= most_shown) spdlog::warn("{}", warning.text());
    }
  }
  void finish() const {
    if (count_ > most_shown) spdlog::warn("and {}", counted(count_ - most_shown, "more warning"));
  }

 private:
  static constexpr std::size_t most_shown = 3;
  std::size_t count_ = 0;
};

std::string csv_header(const Solution& solution, const std::vector<Value>& slices) {
  const Chart* chart = solution.chart_for(slices[0].keys());
  for (const Value& slice : slices) {
    if (solution.chart_for(slice.keys()) != chart)
      refuse(slice.origin, "the rows of one table need the same coordinates in each --at");
  }
  std::vector<std::string> names = solution.names_in(chart);
  for (const Output& output : solution.outputs) {
    names.push_back(solution.complex ? output.name + "_re," + output.name + "_im" : output.name);
  }
  return join(names, ",") + "\n";
}

std::string csv_row(const Value& probe, const Solution& solution) {
  std::vector<std::string> cells;
  const auto add = [&](const Value& x) { cells.push_back(x.is_null() ? "nan" : x.text()); };
  for (const Value& coordinate : probe.at("at").items()) add(coordinate);
  for (const Value& value : probe.at("values").items()) {
    add(value.is_array() ? value.items()[0] : value);
    if (solution.complex) add(value.is_array() ? value.items()[1] : value);
  }
  return join(cells, ",") + "\n";
}

void check_row_count(const std::vector<Value>& slices, const Solution& solution, unsigned points) {
  double rows = 0;
  for (const Value& slice : slices) {
    auto free = static_cast<double>(solution.names_in(solution.chart_for(slice.keys())).size());
    for (const Value& value : slice.items()) free -= value.is_array() ? 0 : 1;
    rows += std::pow(points, free);
  }
  if (rows > most_rows) {
    refuse({}, "that is " + brief(rows) + " rows, and the limit is " + std::to_string(most_rows) +
                   "; lower --points, or fix a coordinate with --at");
  }
}

void print_csv(const Solution& solution, std::vector<Value> slices, unsigned points,
               const Monitor& monitor) {
  if (slices.empty()) slices.push_back(Value::table());
  check_row_count(slices, solution, points);
  Evaluator evaluator(solution);
  Warnings warnings;
  std::string text = csv_header(solution, slices);
  std::vector<Value> batch;
  const auto flush = [&] {
    monitor.poll();
    const Value probes = evaluator.probes(batch, false);
    warnings.log(probes);
    for (const Value& probe : probes.items()) text += csv_row(probe, solution);
    print(text);
    text.clear();
    batch.clear();
  };
  for (const Value& slice : slices) {
    for_each_point(solution, evaluator, slice, points, [&](const Value& point) {
      constexpr std::size_t batch_size = 1024;
      if (batch.size() == batch_size) flush();
      batch.push_back(point);
    });
  }
  flush();
  warnings.finish();
}

void print_points(const Solution& solution, const std::vector<Value>& positions, bool json) {
  std::vector<std::string> example;
  example.reserve(solution.coordinates.size());
  for (const Coordinate& coordinate : solution.coordinates)
    example.push_back(coordinate.name + "=0");
  const std::string advice = "give one value to each coordinate, as in --at " + join(example, ",") +
                             ", or sample the rest with --csv";
  if (positions.empty()) refuse({}, advice);
  for (const Value& position : positions) {
    if (!is_point(position, solution)) refuse(position.origin, advice);
  }
  const Value probes = Evaluator(solution).probes(positions);
  Warnings warnings;
  warnings.log(probes);
  warnings.finish();
  print(json ? to_json(Value::table({{"probes", probes}})) + "\n" : probes_account(probes));
}

Status evaluate(const EvalArguments& arguments, const Common& common) {
  if (arguments.csv && common.json) refuse({}, "choose one of --csv and --json");
  if (!common.assignments.empty()) refuse({}, "eval takes no --set: the solution is already made");
  if (!common.out.empty()) refuse({}, "eval takes no --out: redirect its output with >");
  const Solution solution = load_result(arguments.folder, *common.registry()).solution;
  std::vector<Value> positions;
  positions.reserve(arguments.positions.size());
  for (const auto& text : arguments.positions) positions.push_back(parse_position(text, solution));
  if (arguments.csv) {
    print_csv(solution, positions, arguments.points, common.run_options().monitor);
  } else {
    print_points(solution, positions, common.json);
  }
  return Status::ok;
}

}  // namespace

void add_eval(Command& program, const Common& common) {
  const auto arguments = std::make_shared<EvalArguments>();
  Command& command = program.subcommand("eval", "Evaluate a stored solution");
  command.argument("DIR", arguments->folder, "The result's folder, or its solution.h5");
  command.option("--at", "POINT", arguments->positions,
                 "Such as tau=1,rho=1/3; with --csv also tau=1 or tau=1,rho=0..0.2");
  command.flag("--csv", arguments->csv,
               "Print CSV, sampling each coordinate that --at leaves free");
  command.option(
      "--points", arguments->points, 2, most_rows,
      "Samples along each free coordinate (default: " + std::to_string(arguments->points) + ")");
  command.action([arguments, &common] { return evaluate(*arguments, common); });
}

}  // namespace spinfinity::cli
