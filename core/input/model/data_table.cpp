#include "input/model/data_table.hpp"

#include <algorithm>
#include <array>

#include "foundation/expression/evaluation.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "input/model/data_function.hpp"
#include "input/settings/fit_memory.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {
namespace {

constexpr spf_option file_key =
    required_key("file", SPF_OPTION_TEXT, "the table, relative to the run file");
constexpr spf_option column_key =
    required_key("column", SPF_OPTION_TREE, "the column of values, by name or by number from 1");
constexpr spf_option coordinate_key =
    optional_key("coordinate", SPF_OPTION_TREE, "the column of positions");
constexpr spf_option along_key =
    optional_key("along", SPF_OPTION_TEXT, "the run's coordinate that the positions are of");
constexpr spf_option where_key =
    optional_key("where", SPF_OPTION_TREE, "the values that other columns must have");
constexpr spf_option dataset_key =
    optional_key("dataset", SPF_OPTION_TEXT, "the matrix or group in an HDF5 file");
constexpr std::array table_options{&file_key,  &column_key, &coordinate_key,
                                   &along_key, &where_key,  &dataset_key};

constexpr spf_option result_key =
    required_key("result", SPF_OPTION_TEXT, "the result's folder, relative to the run file");
constexpr spf_option output_key =
    required_key("output", SPF_OPTION_TEXT, "one of its outputs, or a formula of them");
constexpr spf_option at_key = optional_key("at", SPF_OPTION_TREE, "the coordinates that are fixed");
constexpr std::array result_options{&result_key, &output_key, &at_key};

constexpr std::array<const char*, 2> part_keys{"series", "imaginary"};

bool has_key(const Value& setting, const std::string& key) {
  return std::ranges::any_of(setting.keys(),
                             [&](const auto& own) { return lower_case(own) == key; });
}

table::Column read_column(const Value& value) {
  if (value.is_text()) return {value.text()};
  if (value.kind() != Value::Kind::integer || value.number() < 1 || value.number() > 1e6)
    refuse_value(value, "a column's name, or its number from 1");
  return {.number = static_cast<std::size_t>(value.number())};
}

class InputReader {
 public:
  InputReader(const Value& setting, Use use, Model& model, Inputs& inputs)
      : used{setting}, setting_(setting), use_(use), model_(model), inputs_(inputs) {}

  /// Samples: in a text file, in an HDF5 file, or in an object of the embedding program.
  void read_samples(Scope& scope) {
    if (!has_key(setting_, "samples")) resolve_options(setting_, table_options);
    const Axis& axis = axis_of_samples(scope);
    Graph& graph = model_.graph;
    if (axis.has_infinite_end(graph))
      refuse(setting_.origin,
             "samples cannot cover an infinite domain; expected a formula or a function");
    const std::filesystem::path path = inputs_.directory / setting_.at("file").text();
    table::Request request =
        request_for(axis, setting_.find("file") != nullptr ? path.string() : "the array");
    std::optional<std::string> text;
    if (inputs_.supplier) {
      Value named = setting_;
      if (named.find("coordinate") == nullptr) named["coordinate"] = axis.name;
      text = inputs_.supplier->samples(named, inputs_.directory);
    }
    if (!text) {
      used.content = std::make_shared<const std::string>(
          read_file(path, limits::table_bytes, setting_.origin));
      if (const Value* dataset = setting_.find("dataset"))
        refuse(dataset->origin, path.string() + " is not an HDF5 file, so it has no datasets");
    }
    const PrecisionScope precision(working_bits(request.digits));
    const SeriesArgument& argument = input_.arguments.emplace_back(graph, axis);
    const table::Domain domain{constant_value<Big>(graph, argument.ends[0]),
                               constant_value<Big>(graph, argument.ends[1]),
                               axis.settings.at("periodic").text() == "true"};
    const std::string& bytes = text ? *text : *used.content;
    input_.fit = inputs_.fits ? inputs_.fits->fit_text(setting_.origin.key, bytes, request, domain)
                              : table::fit_text(bytes, request, domain);
    if (text) store_series();
  }

  /// False if it is a result without that output.
  bool read_function(Scope& scope) {
    if (!has_key(setting_, "function")) resolve_options(setting_, result_options);
    if (!inputs_.supplier)
      refuse(setting_.origin, "this command cannot open results; expected a formula or a table");
    const PrecisionScope precision(working_bits(digits_of_inputs(model_)));
    Need need{.directory = inputs_.directory};
    for (const Axis& axis : model_.space()) {
      need.space.push_back(axis.name);
      if (axis.settings.at("periodic").text() != "true") continue;
      need.periodic[axis.name] = {constant_value<double>(model_.graph, axis.start),
                                  constant_value<double>(model_.graph, axis.end)};
    }
    if (const Axis* time = model_.time()) {
      need.time = time->name;
      if (use_ == Use::initially) need.start = constant_value<Big>(model_.graph, time->start);
    }
    const std::optional<GivenFunction> function = inputs_.supplier->function(setting_, need);
    if (!function) return false;
    input_ = fit_within_the_domain(*function, scope);
    used.unknown_name = input_.unknown_name;
    const bool is_restart = function->inherited && use_ == Use::initially;
    for (Fit& part : input_.fit) {
      for (double& error : part.errors) error += is_restart ? 0 : function->error;
    }
    if (is_restart) {
      used.inherited = *function->inherited;
      used.solved_to = function->solved_to;
      noise_ = function->error;
    }
    store_series();
    return true;
  }

  /// What `store_series` wrote.
  void read_series(Value stored) {
    expect_keys(stored, {"coordinates", "centres", "series", "imaginary", "noise", "inherited",
                         "solved_to"});
    input_ = {};
    for (const Value& name : stored.at("coordinates").items()) {
      const Value& centre = stored.at("centres").at(name.text());
      input_.arguments.emplace_back(
          model_.graph, axis_named(name),
          centre.is_number() ? std::optional(centre.number()) : std::nullopt);
    }
    for (const char* key : part_keys) {
      if (const Value* part = stored.find(key))
        require_cover(input_.fit.emplace_back(Fit::from_value(*part)));
    }
    noise_ = std::fmax(stored.at("noise").number(), 0);
    used.inherited = std::fmax(stored.at("inherited").number(), 0);
    used.solved_to = std::fmax(stored.at("solved_to").number(), 0);
  }

  Expr expression() {
    double size = 0;
    double error = 0;
    for (const Fit& part : input_.fit) {
      size = std::max(size, part.size);
      error = std::hypot(error, part.error());
    }
    used.error = size > 0 ? error / size : 0;
    if (use_ == Use::as_a_guess) used.error = used.inherited = 0;
    return series_expression(model_.graph, input_.fit, input_.arguments, noise_,
                             use_ != Use::as_a_guess);
  }

  UsedTable used;

 private:
  [[nodiscard]] const Axis& axis_named(const Value& name) const {
    std::vector<std::string> names;
    for (const Axis& axis : model_.axes) {
      if (axis.name == name.text()) return axis;
      names.push_back(axis.name);
    }
    refuse_value(name, "one of the coordinates " + join(names));
  }

  const Axis& axis_of_samples(Scope& scope) {
    if (const Value* along = setting_.find("along")) return axis_named(*along);
    const std::string& name = setting_.at("coordinate").text();
    for (const Axis& axis : model_.space()) {
      if (axis.name == name) return axis;
    }
    // A file's column may have any name, but an array's dimension says what it is a function of.
    const bool is_array = has_key(setting_, "samples");
    if (means_time(name, model_, setting_.origin)) {
      if (use_ != Use::initially) return *model_.time();
      refuse(setting_.origin, "the samples are along '" + name +
                                  "', which is the time, but a "
                                  "field's data are given at its start");
    }
    if (const Expr known = is_array ? scope.value(name) : no_expr;
        known != no_expr && !model_.graph.has(known, trait::position)) {
      refuse(setting_.origin,
             "the samples are along '" + name + "', which is no coordinate of this run");
    }
    if (is_array) used.unknown_name = name;
    return default_axis(model_, use_, "without the key along, a table's function", setting_.origin);
  }

  FittedInput fit_within_the_domain(const GivenFunction& function, Scope& scope) {
    try {
      return fit_given(function, use_, model_, scope, setting_.origin, inputs_.fits.get());
    } catch (const Error& error) {
      const std::string message = error.what();
      if (!function.breaks || model_.space().empty() ||
          message.find("does not cover") == std::string::npos)
        throw;
      const std::string& key = model_.space().back().key;
      throw Error(error.status(),
                  message + "; keep this run inside it with " + key + ".start and " + key + ".end");
    }
  }

  [[nodiscard]] table::Request request_for(const Axis& axis, const std::string& source) const {
    const Value& column = setting_.at("column");
    const bool is_pair = column.is_array() && column.size() == 2;
    const Value* coordinate = setting_.find("coordinate");
    table::Request request{
        source, read_column(is_pair ? column.items()[0] : column),
        coordinate != nullptr ? read_column(*coordinate) : table::Column{axis.name}};
    if (is_pair) request.imaginary = read_column(column.items()[1]);
    const Value& where = setting_.at("where");
    if (!where.is_null() && !where.is_table())
      refuse_value(where, "columns and values, as in { time = 0 }");
    for (std::size_t k = 0; k < where.size(); ++k)
      request.where.emplace_back(where.keys()[k], read_number(where.items()[k]));
    if (const Axis* time = model_.time(); time != nullptr && axis.role != Role::time) {
      request.time = time->name;
      if (use_ == Use::initially)
        request.start_of_time = constant_value<double>(model_.graph, time->start);
    }
    request.is_guess = use_ == Use::as_a_guess;
    request.digits = digits_of_inputs(model_);
    request.named_at = setting_.origin;
    return request;
  }

  // The run goes on with what it reads back, so that a stored run gives the same numbers.
  void store_series() {
    Value& stored = used.series;
    for (const SeriesArgument& argument : input_.arguments) {
      stored["coordinates"].push_back(argument.axis->name);
      if (argument.centre) stored["centres"][argument.axis->name] = *argument.centre;
    }
    for (std::size_t k = 0; k < input_.fit.size(); ++k) {
      if (!std::isfinite(input_.fit[k].error()))
        refuse(setting_.origin, "the numbers are too large to fit; rescale them");
      stored[part_keys.at(k)] = input_.fit[k].to_value();
    }
    if (used.inherited > 0) {
      stored["noise"] = noise_;
      stored["inherited"] = used.inherited;
      stored["solved_to"] = used.solved_to;
    }
    read_series(stored);
  }

  void require_cover(const Fit& fit) const {
    if (fit.series.edges().size() != input_.arguments.size())
      refuse(setting_.origin,
             "this series is damaged: it needs breaks for each of its coordinates");
    for (std::size_t k = 0; k < input_.arguments.size(); ++k) {
      const SeriesArgument& argument = input_.arguments[k];
      const auto low = static_cast<double>(fit.series.edges()[k].front());
      const auto high = static_cast<double>(fit.series.edges()[k].back());
      const double slack = 1e-14 * (std::abs(low) + std::abs(high));
      if (constant_value<double>(model_.graph, argument.ends[0]) >= low - slack &&
          constant_value<double>(model_.graph, argument.ends[1]) <= high + slack)
        continue;
      refuse(setting_.origin,
             "this series does not cover the domain: it was made for " + argument.axis->name +
                 " from " + shortest(argument.coordinate_at(low)) + " to " +
                 shortest(argument.coordinate_at(high)) + "; give the function again");
    }
  }

  Value setting_;
  Use use_;
  Model& model_;
  Inputs& inputs_;
  FittedInput input_;
  /// The absolute error of a slice, which is no part of its fit's.
  double noise_ = 0;
};

}  // namespace

Expr read_data_table(const Value& setting, Use use, Model& model, Scope& scope, Inputs& inputs,
                     bool may_lack) {
  if (model.axes.empty()) refuse(setting.origin, "a constant is needed here, but found a function");
  InputReader reader(setting, use, model, inputs);
  if (has_key(setting, "series")) {
    reader.read_series(setting);
  } else if (!has_key(setting, "result") && !has_key(setting, "function")) {
    reader.read_samples(scope);
  } else if (!reader.read_function(scope)) {
    if (may_lack) return no_expr;
    refuse(setting.origin, "the earlier solution has no output '" +
                               abbreviated(setting.at("output").text()) +
                               "'; give this entry a formula, or name another output");
  }
  const Expr expr = reader.expression();
  inputs.used.push_back(std::move(reader.used));
  return expr;
}

}  // namespace spinfinity
