// What the C functions that plugins call have in common.
#pragma once

#include "input/registry/plugin_call.hpp"

namespace spinfinity::host_calls {

// Turns `Result body(PluginCall&, Arguments...)` into the C function that the plugin calls.
template <auto Body>
struct Shield;
template <class Result, class... Arguments, Result (*Body)(PluginCall&, Arguments...)>
struct Shield<Body> {
  static Result call(spf_context* context, Arguments... arguments) {
    auto& current = *static_cast<PluginCall*>(context);
    return current.shielded([&] { return Body(current, arguments...); });
  }
};
template <auto Body>
constexpr auto shield = Shield<Body>::call;

inline const Value& unwrap(const spf_value* value) {
  static const Value nothing;
  return value != nullptr ? *reinterpret_cast<const Value*>(value) : nothing;
}
inline const spf_value* wrap(const Value* value) {
  return reinterpret_cast<const spf_value*>(value);
}

inline const char* text(const char* pointer) {
  if (pointer == nullptr) throw Misuse("it passed NULL for a name");
  return pointer;
}

inline const Origin& origin(const PluginCall& call, const spf_value* where) {
  return where != nullptr ? unwrap(where).origin : call.choice.options.origin;
}

inline EquationCalls& equation(const PluginCall& call) {
  if (call.equation == nullptr) throw Misuse("it made a call that only an equation may make");
  return *call.equation;
}

inline Expr optional(const PluginCall& call, spf_expr expr) {
  return expr == no_expr ? no_expr : call.checked(expr);
}

}  // namespace spinfinity::host_calls
