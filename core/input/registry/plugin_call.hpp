// The host's side of one call into a plugin.
#pragma once

#include <exception>
#include <functional>
#include <list>

#include "input/registry/choice.hpp"
#include "input/settings/scope.hpp"

struct spf_context {};

namespace spinfinity {

/// What only an equation plugin may ask of the host. abi.h describes each call.
class EquationCalls {
 public:
  virtual ~EquationCalls() = default;
  virtual void suggest(const std::string& key, const std::string& value) = 0;
  virtual Origin origin_of_key(const std::string& key) = 0;
  virtual Expr coordinate(const std::string& name, int role, Expr start, Expr end, bool periodic,
                          const Origin& origin) = 0;
  virtual Expr field(const std::string& name, bool hidden, const Origin& origin) = 0;
  virtual Expr scalar(const std::string& name) = 0;
  virtual Expr data(const std::string& name, Expr fallback) = 0;
  /// A formula, or a table { file, column }.
  virtual Expr formula_or_table(const Value& value) = 0;
  virtual void initial(Expr field, Expr value) = 0;
  virtual void guess(Expr unknown, Expr value) = 0;
  virtual void row(int kind, Expr residual, Expr coordinate, int edge, const Origin& origin) = 0;
  virtual void row_at(int kind, Expr residual, Expr coordinate, Expr position,
                      const Origin& origin) = 0;
  virtual int order(Expr field, Expr coordinate) = 0;
  virtual void output(int kind, const std::string& name, Expr value) = 0;
  virtual std::uint32_t subproblem(const spf_subproblem& request) = 0;
  virtual Expr subproblem_output(std::uint32_t handle, std::size_t set,
                                 const std::string& name) = 0;
  virtual void listing(const spf_listing& listing) = 0;
  virtual void file_attribute(const std::string& file, const std::string& name, long value) = 0;
  virtual void hold_until(Expr time) = 0;
  virtual void keep_nodes_off(Expr coordinate, int edge) = 0;
  virtual const Value* setting(const std::string& key) = 0;
  virtual void warn(const std::string& key, const std::string& message) = 0;
  virtual Expr scalar_at_start(const std::string& name, Expr value) = 0;
  virtual void offer(const std::string& name, Expr value, bool is_output) = 0;
  virtual void store_series(const std::string& name, Expr value) = 0;
  virtual void total(const std::string& name, Expr value, Expr remainder) = 0;
  virtual void eigenvalue_property(const std::string& name, Expr value) = 0;
  virtual void eigenvalue_label(const std::string& text, Expr value) = 0;
  virtual void eigenvalue_family(std::size_t index) = 0;
  virtual void chart(std::vector<std::string> names, std::vector<Expr> own) = 0;
  virtual void diagram(Expr across, Expr up) = 0;
  virtual void mark(const std::string& label, int time_edge, int space_edge) = 0;
};

/// A plugin that uses the ABI wrongly. The call adds the plugin's file.
class Misuse : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class PluginCall : public spf_context {
 public:
  /// `choice` records the options that the plugin chooses for itself.
  PluginCall(Choice& chosen, Graph& expressions, Scope& names)
      : choice(chosen), graph(expressions), scope(names) {}

  /// Runs `entry`, which calls the plugin, and throws the first error of either side.
  void invoke(const std::function<spf_status(const spf_host*, spf_context*)>& entry);
  /// Invokes a basis, map or equation.
  void describe() { invoke(choice.plugin->table->describe); }

  /// What the plugin provided under that name, or no_expr.
  [[nodiscard]] Expr provided(std::string_view name) const;
  /// The same, but its absence is the plugin's fault.
  [[nodiscard]] Expr required(const std::string& name) const;
  /// The error for a plugin that is at fault.
  [[nodiscard]] Error broken(const std::string& message) const;

  /// Runs host code for the plugin. An exception is kept for `invoke`, and never crosses.
  template <class Body>
  auto shielded(Body body) noexcept -> decltype(body()) {
    try {
      if (status == SPF_OK) return body();
    } catch (...) {
      record_current_exception();
    }
    return decltype(body())();
  }
  /// Checks a handle that came from the plugin.
  [[nodiscard]] Expr checked(spf_expr expr) const;

  Choice& choice;
  Graph& graph;
  Scope& scope;
  EquationCalls* equation = nullptr;
  std::vector<std::pair<std::string, Expr>> inputs{}, provisions{};
  /// Kept apart until the call ends, since the plugin holds pointers into the other options.
  std::list<std::pair<std::string, Value>> chosen_options{};
  spf_status status = SPF_OK;

 private:
  void record_current_exception() noexcept;

  std::exception_ptr failure_;
};

/// The functions that every plugin is handed, and the further tables that it may ask for.
const spf_host* host_table();
const void* host_extension(const char* name);

}  // namespace spinfinity
