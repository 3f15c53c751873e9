// Records what an equation plugin states.
#pragma once

#include "input/model/data_table.hpp"
#include "input/model/grid_tables.hpp"
#include "input/registry/plugin_call.hpp"

namespace spinfinity {

/// What all the problems of one run share while they are stated.
struct RunContext {
  Registry& registry;
  const Value& root;
  Inputs inputs;
  /// The correct digits that the run aims for.
  int target_digits;
  GridTables grids;

  /// The run file's tables for initial sub-problems, with every default.
  Value subproblem_settings = Value::table();
};

class ModelBuilder final : public EquationCalls {
 public:
  /// `model` has its name, equation and solver, and if it has a parent, its data.
  ModelBuilder(Model& model, RunContext& context, const ModelBuilder* parent = nullptr);

  /// Calls the plugin, and checks that what it stated is a whole model.
  void build();
  /// The names of the problem, for more of the run file's formulas.
  Scope& scope() { return scope_; }
  /// The [data] table, with its keys spelt as the equation spells them.
  [[nodiscard]] const Value& data_table() const { return data_table_; }

  /// Reads the [guess] table, and spells its keys as the equation does.
  void add_guesses(Value& table);

  /// An output of the run file's own.
  void add_derived(const std::string& name, const Value& formula);
  /// Adds the outputs that the equation offered, under the names that are still free.
  void add_offered();

  void suggest(const std::string& key, const std::string& value) override;
  Origin origin_of_key(const std::string& key) override;
  Expr coordinate(const std::string& name, int role, Expr start, Expr end, bool periodic,
                  const Origin& origin) override;
  Expr field(const std::string& name, bool hidden, const Origin& origin) override;
  Expr scalar(const std::string& name) override;
  Expr data(const std::string& name, Expr fallback) override;
  Expr formula_or_table(const Value& value) override;
  void initial(Expr field, Expr value) override;
  void guess(Expr unknown, Expr value) override;
  void row(int kind, Expr residual, Expr coordinate, int edge, const Origin& origin) override;
  void row_at(int kind, Expr residual, Expr coordinate, Expr position,
              const Origin& origin) override;
  int order(Expr field, Expr coordinate) override;
  void output(int kind, const std::string& name, Expr value) override;
  std::uint32_t subproblem(const spf_subproblem& request) override;
  Expr subproblem_output(std::uint32_t handle, std::size_t set, const std::string& name) override;
  void listing(const spf_listing& listing) override;
  void file_attribute(const std::string& file, const std::string& name, long value) override;
  void hold_until(Expr time) override;
  void keep_nodes_off(Expr coordinate, int edge) override;
  const Value* setting(const std::string& key) override { return context_.root.find_path(key); }
  void warn(const std::string& key, const std::string& message) override;
  Expr scalar_at_start(const std::string& name, Expr value) override;
  void offer(const std::string& name, Expr value, bool is_output) override;
  void store_series(const std::string& name, Expr value) override;
  void total(const std::string& name, Expr value, Expr remainder) override;
  void eigenvalue_property(const std::string& name, Expr value) override;
  void eigenvalue_label(const std::string& text, Expr value) override;
  void eigenvalue_family(std::size_t index) override { model_.eigenvalues.family = index; }
  void chart(std::vector<std::string> names, std::vector<Expr> own) override;
  void diagram(Expr across, Expr up) override;
  void mark(const std::string& label, int time_edge, int space_edge) override;

 private:
  Expr data_from_file(const std::string& name, Expr fallback);
  /// Of a restart, if the data ask for one and it has that name; else no_expr.
  Expr data_from_restart(const std::string& name, Expr fallback);
  [[nodiscard]] Use use_of_data(const std::string& name) const;
  Expr read_input(const Value& value, Use use, bool may_lack = false);
  /// The run file's own table for an axis.
  [[nodiscard]] Value table_for(const Axis& axis) const;
  void suggest_for(Axis& axis) const;
  void finish_axis(Axis& axis);
  [[nodiscard]] const Axis* axis_of(Expr coordinate) const;
  void add_row(Row row);
  void require_local(Expr expr, const Origin& origin) const;
  void check_rows() const;
  void check_complete();
  [[nodiscard]] bool is_spectrum() const { return context_.root.find("spectrum") != nullptr; }
  void note_complex(Expr expr) { model_.complex |= graph_.has(expr, trait::complex); }
  void choose_for_child(Model& child, const spf_subproblem& request);

  Model& model_;
  Graph& graph_;
  RunContext& context_;
  const ModelBuilder* parent_;
  Scope scope_;
  PluginCall call_;
  Suggestions suggestions_;
  Value data_table_;
  std::vector<std::string> data_asked_;
  std::optional<Origin> data_missing_;
  bool has_restarted_ = false;
  std::vector<Named> offered_;
};

}  // namespace spinfinity
