// The part of ModelBuilder that states one equation on behalf of another.
#include <algorithm>
#include <array>

#include "foundation/expression/calculus.hpp"
#include "foundation/support/limits.hpp"
#include "input/model/axis_settings.hpp"
#include "input/model/builder.hpp"
#include "input/settings/options.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

constexpr spf_option plugin_option = optional_key("plugin", SPF_OPTION_TEXT, "the equation plugin");
constexpr spf_option solver_option = optional_key("solver", SPF_OPTION_TREE, "its solver", "auto");
constexpr std::array initial_options{&plugin_option, &solver_option};

}  // namespace

void ModelBuilder::choose_for_child(Model& child, const spf_subproblem& request) {
  const Origin& here = model_.origin();
  Value options = Value::table({{"plugin", request.plugin}});
  for (std::size_t k = 0; k < request.option_count; ++k) {
    options[request.option_names[k]] = parse_setting(request.option_values[k]);
  }
  options.origin = here;
  for (Value& option : options.items()) option.origin = here;
  child.solver = model_.solver;
  if (child.is_initial) {
    Value section = as_plugin_table(entry_with_origin(context_.root, child.name), request.plugin);
    resolve_options(section, initial_options);
    options["plugin"] = section.at("plugin");
    options.origin = section.origin;
    child.solver = as_plugin_table(section.at("solver"), "auto");
    context_.subproblem_settings[child.name] = std::move(section);
  }
  child.equation = choose(context_.registry, Kind::equation, std::move(options));
}

std::uint32_t ModelBuilder::subproblem(const spf_subproblem& request) {
  if (request.name == nullptr || request.plugin == nullptr) throw Misuse("a request has no name");
  const bool initial = request.initial != 0;
  std::size_t depth = 0;
  for (const ModelBuilder* outer = parent_; outer != nullptr; outer = outer->parent_) ++depth;
  if (depth > limits::key_depth) throw Misuse("its sub-problems never end");
  if (!initial && parent_ != nullptr) throw Misuse("a sub-problem cannot have parts");
  if (initial && (model_.space().empty() || request.set_count > 1)) {
    throw Misuse("an initial problem needs a space coordinate, and one data set");
  }

  Model child;
  child.name = request.name;
  child.is_initial = initial;
  child.sets = initial ? model_.sets : std::max<std::size_t>(request.set_count, 1);
  choose_for_child(child, request);

  Rewriter import(graph_, child.graph);
  for (std::size_t k = 0; k < request.data_count && request.set_count > 0; ++k) {
    Datum& datum = child.data.emplace_back(Datum{request.data_names[k], {}, model_.origin()});
    for (std::size_t set = 0; set < child.sets; ++set) {
      const Expr given = expand_derivatives(
          graph_, call_.checked(request.data[(initial ? 0 : set * request.data_count) + k]));
      datum.in_parent = given;
      datum.values.push_back(
          import(at_start_of(graph_, initial ? model_.time() : nullptr,
                             for_set(graph_, model_, given, initial ? set : 0))));
      const Traits barred =
          trait::unknown | trait::given | trait::label | (child.sets > 1 ? trait::time : 0);
      if (child.graph.has(datum.values.back(), barred)) {
        refuse(datum.origin,
               "the data " + datum.name + " of " + child.name + " may depend on space alone");
      }
    }
  }
  ModelBuilder builder(child, context_, this);
  builder.build();
  builder.add_offered();
  model_.warnings.insert(model_.warnings.end(), child.warnings.begin(), child.warnings.end());
  for (const Datum& datum : child.data) {
    const auto absent = static_cast<Traits>(
        trait::space & ~(trait::along(first_space_axis + child.space().size()) - 1));
    const auto varies = [&](Expr value) { return child.graph.has(value, absent); };
    if (std::any_of(datum.values.begin(), datum.values.end(), varies)) {
      refuse(datum.origin, "the data " + datum.name + " of " + child.name + " must be constant");
    }
  }
  model_.children.push_back(std::move(child));
  return static_cast<std::uint32_t>(model_.children.size());
}

Expr ModelBuilder::subproblem_output(std::uint32_t handle, std::size_t set,
                                     const std::string& name) {
  if (handle == 0 || handle > model_.children.size())
    throw Misuse("it uses a sub-problem that it did not ask for");
  Model& child = model_.children[handle - 1];
  if (set >= child.sets) throw Misuse("it uses a data set that it did not ask for");
  Symbol solved{.kind = Symbol::solved_scalar,
                .component = child.complex ? Symbol::whole : Symbol::real,
                .owner = handle - 1,
                .set = set};
  // Solved scalars are stored in this order: the unknown ones, then the outputs.
  for (; solved.index < child.scalars.size(); ++solved.index) {
    if (child.scalars[solved.index] == name) return graph_.symbol(solved);
  }
  for (const Named& output : child.scalar_outputs) {
    if (output.name == name) return graph_.symbol(solved);
    ++solved.index;
  }
  const auto output = std::find_if(child.outputs.begin(), child.outputs.end(),
                                   [&](const Named& entry) { return entry.name == name; });
  if (output == child.outputs.end()) {
    refuse(child.equation.options.origin, "'" + child.equation.name() + "' has no output " + name);
  }
  // An initial problem's output serves every set, so its data stay symbols, of this model.
  const Expr value =
      child.is_initial ? output->value : for_set(child.graph, child, output->value, set);
  return Rewriter(child.graph, graph_, [&](const Symbol& symbol) {
    if (symbol.kind == Symbol::data)
      return total_derivative(graph_, child.data[symbol.index].in_parent, symbol.orders);
    if (symbol.kind == Symbol::solved_field || symbol.kind == Symbol::solved_scalar) {
      throw Misuse("an output of a sub-problem uses another sub-problem");
    }
    if (symbol.kind != Symbol::field && symbol.kind != Symbol::scalar) return no_expr;
    return graph_.symbol(
        {symbol.kind == Symbol::field ? Symbol::solved_field : Symbol::solved_scalar, symbol.index,
         symbol.orders, solved.component, solved.owner, set});
  })(value);
}

}  // namespace spinfinity
