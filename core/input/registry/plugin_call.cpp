#include "input/registry/plugin_call.hpp"

namespace spinfinity {

void PluginCall::invoke(const std::function<spf_status(const spf_host*, spf_context*)>& entry) {
  spf_status returned = SPF_OK;
  try {
    returned = entry(host_table(), this);
  } catch (const std::exception& error) {
    throw broken(std::string("it let an exception escape: ") + error.what());
  } catch (...) {
    throw broken("it let an exception escape");
  }
  if (failure_) std::rethrow_exception(failure_);
  if (returned != SPF_OK) {
    throw broken("it returned the status " + std::to_string(returned) + " with no message");
  }
  for (auto& [name, value] : chosen_options) choice.options[name] = std::move(value);
  chosen_options.clear();
}

Expr PluginCall::provided(std::string_view name) const {
  for (auto entry = provisions.rbegin(); entry != provisions.rend(); ++entry) {
    if (entry->first == name) return entry->second;
  }
  return no_expr;
}

Expr PluginCall::required(const std::string& name) const {
  const Expr expr = provided(name);
  if (expr == no_expr) throw broken("it provides no '" + name + "'");
  if (graph.has(expr, trait::complex)) throw broken("its '" + name + "' is complex");
  return expr;
}

Error PluginCall::broken(const std::string& message) const {
  return {Status::broken_plugin,
          "the plugin " + choice.plugin->path.string() + " is broken: " + message};
}

Expr PluginCall::checked(spf_expr expr) const {
  if (expr == no_expr || expr >= graph.size() || graph[expr].op == Op::list) {
    throw Misuse("it used an expression that this call did not make");
  }
  return expr;
}

void PluginCall::record_current_exception() noexcept {
  const auto record = [this](const Error& error) {
    status = static_cast<spf_status>(error.status());
    failure_ = std::make_exception_ptr(error);
  };
  try {
    throw;
  } catch (const Error& error) {
    record(error);
  } catch (const Misuse& misuse) {
    record(broken(misuse.what()));
  } catch (const ExpressionError& error) {
    record({Status::bad_input, choice.options.origin, choice.name() + ": " + error.what()});
  } catch (...) {
    status = SPF_SYSTEM;
    failure_ = std::current_exception();
  }
}

}  // namespace spinfinity
