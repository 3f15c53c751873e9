// The C functions of spf_host. Each checks what the plugin passed, and lets no exception out.
#include <algorithm>
#include <array>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/functions.hpp"
#include "foundation/expression/tokens.hpp"
#include "input/registry/host_calls.hpp"
#include "input/settings/options.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

using namespace host_calls;

void throw_failure(PluginCall& call, spf_status status, const spf_value* where,
                   const char* message) {
  std::string reason = message != nullptr ? message : "it failed";
  if (status < SPF_SYSTEM || status > SPF_NUMERICAL) throw Misuse(reason);
  if (where == nullptr && !reason.starts_with(call.choice.name())) {
    reason = call.choice.name() + ": " + reason;
  } else if (where != nullptr && reason.starts_with("expected") &&
             reason.find("found") == std::string::npos) {
    reason += ", but found " + unwrap(where).in_words();
  }
  const bool placed = where != nullptr || status == SPF_BAD_INPUT;
  throw Error(static_cast<Status>(status), placed ? origin(call, where) : Origin{}, reason);
}

spf_status status(spf_context* context) { return static_cast<PluginCall*>(context)->status; }

spf_status fail(spf_context* context, spf_status code, const spf_value* where,
                const char* message) {
  shield<throw_failure>(context, code, where, message);
  return status(context);
}

const spf_value* option(PluginCall& call, const char* name) {
  const spf_plugin& table = *call.choice.plugin->table;
  for (std::size_t k = 0; k < table.option_count; ++k) {
    if (std::string_view(text(name)) != table.options[k]->name) continue;
    for (const auto& [key, value] : call.chosen_options) {
      if (key == name) return wrap(&value);
    }
    return wrap(call.choice.options.find(name));
  }
  throw Misuse("it reads the option '" + std::string(text(name)) + "', which it does not declare");
}

const spf_value* choose_option(PluginCall& call, const char* name, const char* value) {
  if (const spf_value* given = option(call, name)) return given;
  Value& chosen = call.chosen_options.emplace_back(name, parse_setting(text(value))).second;
  chosen.origin = origin_of(call.choice.options, name);
  return wrap(&chosen);
}

std::int32_t value_kind(const spf_value* value) {
  static_assert(static_cast<int>(Value::Kind::table) == SPF_VALUE_TABLE);
  return static_cast<std::int32_t>(unwrap(value).kind());
}
const char* value_text(const spf_value* value) { return unwrap(value).text().c_str(); }
std::size_t value_count(const spf_value* value) { return unwrap(value).size(); }
const spf_value* value_item(const spf_value* value, std::size_t index) {
  return index < value_count(value) ? wrap(&unwrap(value).items()[index]) : nullptr;
}
const char* value_key(const spf_value* value, std::size_t index) {
  return index < unwrap(value).keys().size() ? unwrap(value).keys()[index].c_str() : nullptr;
}
void value_expect_keys(PluginCall& /*call*/, const spf_value* value, const char* const* keys,
                       std::size_t count) {
  if (value == nullptr) throw Misuse("it passed NULL for a table");
  // Options are the call's own copy, so mending a key's letter case is safe.
  expect_keys(const_cast<Value&>(unwrap(value)), {keys, keys + count});
}

spf_expr rational(PluginCall& call, std::int64_t numerator, std::int64_t denominator) {
  return call.graph.rational(numerator, denominator);
}

spf_expr parse(PluginCall& call, const char* formula) {
  return parse_formula(call.graph, text(formula), call.scope);
}

spf_expr formula(PluginCall& call, const spf_value* value, std::int32_t as_equation) {
  if (value == nullptr) throw Misuse("it reads a formula from an option that has no value");
  if (call.equation != nullptr && as_equation == 0)
    return call.equation->formula_or_table(unwrap(value));
  return read_formula(call.graph, unwrap(value), call.scope,
                      as_equation != 0 ? Syntax::equation : Syntax::formula);
}

spf_expr apply(PluginCall& call, const char* name, const spf_expr* arguments, std::size_t count) {
  const std::span<const Expr> operands(arguments, count);
  for (const Expr operand : operands) static_cast<void>(call.checked(operand));
  if (const auto callback = call.graph.find_callback(text(name)))
    return call.graph.call(callback, operands);
  if (const Expr result = apply_builtin(call.graph, name, operands)) return result;
  throw Misuse("it calls the unknown function '" + std::string(name) + "'");
}

spf_expr derivative(PluginCall& call, spf_expr of, spf_expr coordinate) {
  const Node node = call.graph[call.checked(coordinate)];
  if (node.op != Op::symbol) throw Misuse("it differentiates by something that is no coordinate");
  if (node.code != Symbol::coordinate) return partial(call.graph, call.checked(of), coordinate);
  return derivative_as_written(call.graph, call.checked(of),
                               call.graph.symbol_of(coordinate).index);
}

double approximate(PluginCall& call, spf_expr constant) {
  if (const auto value = call.graph.as_rational(call.checked(constant))) {
    return static_cast<double>(value->numerator) / static_cast<double>(value->denominator);
  }
  const Parts parts = ComplexSplitter(call.graph)(constant);
  return value_at<double>(call.graph, parts.imaginary == zero ? parts.real : constant,
                          [](const Symbol& symbol) {
                            if (symbol.kind != Symbol::other_fit)
                              throw ExpressionError("a constant is needed here");
                            return 0.0;
                          });
}

std::int32_t is_constant(PluginCall& call, spf_expr expr) {
  return call.graph.has(call.checked(expr), trait::not_constant) ? 0 : 1;
}

void define_function(PluginCall& call, const spf_function* function) {
  if (function == nullptr || !SPF_HAS(spf_function, function, derivatives) ||
      !is_name(text(function->name)) || function->arity == 0 || function->evaluate == nullptr) {
    throw Misuse("a function needs a name of letters, digits and _, an argument and a body");
  }
  call.graph.add_callback(std::make_shared<Callback>(*function, call.choice.plugin->path.string()));
}

void define(PluginCall& call, const char* name, spf_expr value, const spf_value* source) {
  if (value == no_expr) return call.scope.define(text(name), unwrap(source));
  call.scope.redefine(text(name), call.checked(value));
}

spf_expr input(PluginCall& call, const char* name) {
  // The latest comes first, so that "space.start" is that of the coordinate just declared.
  for (auto entry = call.inputs.rbegin(); entry != call.inputs.rend(); ++entry) {
    if (entry->first == text(name)) return entry->second;
  }
  throw Misuse("it asks for the input '" + std::string(text(name)) + "', which it does not have");
}

void provide(PluginCall& call, const char* name, spf_expr value) {
  // To ignore a name would give a misspelt plugin, or one for a later host, a wrong answer.
  constexpr std::array<std::string_view, 15> known{"nodes",
                                                   "a",
                                                   "b",
                                                   "c",
                                                   "w1",
                                                   "w2",
                                                   "position",
                                                   "gap",
                                                   "log_gap",
                                                   "distance",
                                                   "contour",
                                                   "weight",
                                                   "conditions.start",
                                                   "conditions.end",
                                                   "complex"};
  if (std::find(known.begin(), known.end(), text(name)) == known.end()) {
    throw Misuse("it provides '" + std::string(name) + "', which this host does not know");
  }
  call.provisions.emplace_back(name, call.checked(value));
}

void suggest(PluginCall& call, const char* key, const char* value) {
  equation(call).suggest(text(key), text(value));
}

void refuse_setting(PluginCall& call, const char* key, const char* message) {
  refuse(equation(call).origin_of_key(text(key)), text(message));
}

spf_expr coordinate(PluginCall& call, const char* name, std::int32_t role, spf_expr start,
                    spf_expr end, std::int32_t periodic, const spf_value* where) {
  return equation(call).coordinate(text(name), role, optional(call, start), optional(call, end),
                                   periodic != 0, origin(call, where));
}

spf_expr field(PluginCall& call, const char* name, std::int32_t hidden, const spf_value* where) {
  return equation(call).field(text(name), hidden != 0, origin(call, where));
}

spf_expr scalar(PluginCall& call, const char* name) { return equation(call).scalar(text(name)); }

spf_expr data(PluginCall& call, const char* name, spf_expr fallback) {
  return equation(call).data(text(name), optional(call, fallback));
}

void initial(PluginCall& call, spf_expr unknown, spf_expr value) {
  equation(call).initial(call.checked(unknown), call.checked(value));
}

void row(PluginCall& call, std::int32_t kind, spf_expr residual, spf_expr at, std::int32_t edge,
         const spf_value* where) {
  equation(call).row(kind, call.checked(residual), optional(call, at), edge, origin(call, where));
}

void output(PluginCall& call, std::int32_t kind, const char* name, spf_expr value) {
  equation(call).output(kind, text(name), call.checked(value));
}

std::uint32_t subproblem(PluginCall& call, const spf_subproblem* request) {
  if (request == nullptr || !SPF_HAS(spf_subproblem, request, data))
    throw Misuse("a request is incomplete");
  return equation(call).subproblem(*request);
}

spf_expr subproblem_output(PluginCall& call, std::uint32_t handle, std::size_t set,
                           const char* name) {
  return equation(call).subproblem_output(handle, set, text(name));
}

void listing(PluginCall& call, const spf_listing* request) {
  if (request == nullptr || !SPF_HAS(spf_listing, request, at_values))
    throw Misuse("a listing is incomplete");
  equation(call).listing(*request);
}

}  // namespace

const spf_host* host_table() {
  static constexpr spf_host table{.size = sizeof(spf_host),
                                  .abi_version = SPF_ABI_VERSION,
                                  .status = status,
                                  .fail = fail,
                                  .option = shield<option>,
                                  .choose_option = shield<choose_option>,
                                  .value_kind = value_kind,
                                  .value_text = value_text,
                                  .value_count = value_count,
                                  .value_item = value_item,
                                  .value_key = value_key,
                                  .value_expect_keys = shield<value_expect_keys>,
                                  .rational = shield<rational>,
                                  .parse = shield<parse>,
                                  .formula = shield<formula>,
                                  .apply = shield<apply>,
                                  .derivative = shield<derivative>,
                                  .approximate = shield<approximate>,
                                  .define_function = shield<define_function>,
                                  .define = shield<define>,
                                  .input = shield<input>,
                                  .provide = shield<provide>,
                                  .suggest = shield<suggest>,
                                  .refuse_key = shield<refuse_setting>,
                                  .coordinate = shield<coordinate>,
                                  .field = shield<field>,
                                  .scalar = shield<scalar>,
                                  .data = shield<data>,
                                  .initial = shield<initial>,
                                  .row = shield<row>,
                                  .output = shield<output>,
                                  .subproblem = shield<subproblem>,
                                  .subproblem_output = shield<subproblem_output>,
                                  .listing = shield<listing>,
                                  .extension = host_extension,
                                  .is_constant = shield<is_constant>};
  return &table;
}

}  // namespace spinfinity
