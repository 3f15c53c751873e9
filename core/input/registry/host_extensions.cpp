// The C functions of the tables that a plugin fetches by name.
#include <algorithm>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/taylor.hpp"
#include "input/registry/host_calls.hpp"

namespace spinfinity {
namespace {

using namespace host_calls;

constexpr std::size_t most_coefficients = 200;

void row_at(PluginCall& call, std::int32_t kind, spf_expr residual, spf_expr along,
            spf_expr position, const spf_value* where) {
  equation(call).row_at(kind, call.checked(residual), optional(call, along),
                        optional(call, position), origin(call, where));
}

std::int32_t order(PluginCall& call, spf_expr unknown, spf_expr along) {
  return equation(call).order(call.checked(unknown), call.checked(along));
}

void hold_until(PluginCall& call, spf_expr time) { equation(call).hold_until(call.checked(time)); }

void keep_nodes_off(PluginCall& call, spf_expr coordinate, std::int32_t edge) {
  equation(call).keep_nodes_off(call.checked(coordinate), edge);
}

void guess(PluginCall& call, spf_expr unknown, spf_expr value) {
  equation(call).guess(call.checked(unknown), call.checked(value));
}

const spf_value* setting(PluginCall& call, const char* key) {
  return wrap(equation(call).setting(text(key)));
}

Expr checked_symbol(const PluginCall& call, spf_expr coordinate) {
  if (call.graph[call.checked(coordinate)].op != Op::symbol)
    throw Misuse("it gives a value to something that is no coordinate");
  return coordinate;
}

spf_expr with_value(PluginCall& call, spf_expr of, spf_expr coordinate, spf_expr value) {
  if (call.graph.has(call.checked(of), trait::unknown))
    throw Misuse("it substitutes in an expression that holds a field");
  return substitute(call.graph, expand_derivatives(call.graph, of),
                    checked_symbol(call, coordinate), call.checked(value));
}

std::size_t taylor(PluginCall& call, spf_expr of, spf_expr coordinate, spf_expr point,
                   spf_expr reach, std::size_t count, spf_expr* coefficients) {
  if (count > most_coefficients || coefficients == nullptr)
    throw Misuse("a power series needs room for 1 to 200 coefficients");
  const auto digits =
      std::ranges::find(call.inputs, "digits", &std::pair<std::string, Expr>::first);
  const std::vector<Expr> found = taylor_coefficients(
      call.graph, expand_derivatives(call.graph, call.checked(of)),
      {checked_symbol(call, coordinate), call.checked(point), call.checked(reach)}, count,
      digits != call.inputs.end() ? call.graph.as_integer(digits->second).value_or(16) : 16);
  std::ranges::copy(found, coefficients);
  return found.size();
}

void warn(PluginCall& call, const char* key, const char* message) {
  equation(call).warn(text(key), text(message));
}

spf_expr scalar_at_start(PluginCall& call, const char* name, spf_expr value) {
  return equation(call).scalar_at_start(text(name), call.checked(value));
}

void offer(PluginCall& call, const char* name, spf_expr value, std::int32_t is_output) {
  equation(call).offer(text(name), call.checked(value), is_output != 0);
}

void store_series(PluginCall& call, const char* name, spf_expr value) {
  equation(call).store_series(text(name), call.checked(value));
}

void add_total(PluginCall& call, const char* name, spf_expr value, spf_expr remainder) {
  equation(call).total(text(name), call.checked(value), call.checked(remainder));
}

spf_expr eigenvalue_symbol(PluginCall& call) { return call.graph.symbol({Symbol::eigenvalue}); }

void add_property(PluginCall& call, const char* name, spf_expr value) {
  equation(call).eigenvalue_property(text(name), call.checked(value));
}

void add_label(PluginCall& call, const char* label, spf_expr value) {
  equation(call).eigenvalue_label(text(label), call.checked(value));
}

void keep_family(PluginCall& call, std::size_t index) { equation(call).eigenvalue_family(index); }

void file_attribute(PluginCall& call, const char* file, const char* name, std::int64_t value) {
  equation(call).file_attribute(text(file), text(name), value);
}

spf_expr argument(PluginCall& call, std::size_t index) {
  return call.graph.symbol({Symbol::curve, index});
}

void chart(PluginCall& call, const char* const* names, std::size_t count, const spf_expr* own,
           std::size_t own_count) {
  std::vector<std::string> spelt;
  for (const char* name : std::span(names, count)) spelt.emplace_back(text(name));
  std::vector<Expr> coordinates;
  for (const spf_expr each : std::span(own, own_count)) coordinates.push_back(call.checked(each));
  equation(call).chart(std::move(spelt), std::move(coordinates));
}

void diagram(PluginCall& call, spf_expr across, spf_expr up) {
  equation(call).diagram(call.checked(across), call.checked(up));
}

void add_mark(PluginCall& call, const char* label, std::int32_t time_edge,
              std::int32_t space_edge) {
  equation(call).mark(text(label), time_edge, space_edge);
}

}  // namespace

const void* host_extension(const char* name) {
  static constexpr spf_rows rows{sizeof(spf_rows),   shield<row_at>,         shield<order>,
                                 shield<hold_until>, shield<keep_nodes_off>, shield<guess>};
  static constexpr spf_inputs inputs{sizeof(spf_inputs), shield<setting>, shield<with_value>,
                                     shield<taylor>, shield<warn>};
  static constexpr spf_outputs outputs{sizeof(spf_outputs), shield<scalar_at_start>,
                                       shield<offer>,       shield<store_series>,
                                       shield<add_total>,   shield<file_attribute>};
  static constexpr spf_spectra spectra{sizeof(spf_spectra), shield<eigenvalue_symbol>,
                                       shield<add_property>, shield<add_label>,
                                       shield<keep_family>};
  static constexpr spf_charts charts{sizeof(spf_charts), shield<argument>, shield<chart>,
                                     shield<diagram>, shield<add_mark>};
  const std::string_view wanted = name != nullptr ? name : "";
  if (wanted == SPF_ROWS) return &rows;
  if (wanted == SPF_INPUTS) return &inputs;
  if (wanted == SPF_OUTPUTS) return &outputs;
  if (wanted == SPF_SPECTRA) return &spectra;
  return wanted == SPF_CHARTS ? &charts : nullptr;
}

}  // namespace spinfinity
