// Records what an equation plugin states.
#pragma once

#include "input/model/data_table.hpp"
#include "input/registry/plugin_call.hpp"

namespace spinfinity {

/// What all the problems of one run share while they are stated.
struct Surroundings {
  Registry& registry;
  const Value& root;
  std::filesystem::path directory;
  /// The correct digits that the run aims for.
  int target_digits;
  Value time, space;

  std::vector<UsedTable> tables{};
  /// The run file's tables for initial sub-problems, with every default.
  Value subproblem_settings = Value::table();
};

class ProblemBuilder final : public EquationCalls {
 public:
  /// `problem` has its name, equation and solver, and if it has a parent, its data.
  ProblemBuilder(Problem& problem, Surroundings& surroundings,
                 const ProblemBuilder* parent = nullptr);

  /// Calls the plugin, and checks that what it stated is a whole problem.
  void build();
  /// The names of the problem, for more of the run file's formulas.
  Scope& scope() { return scope_; }
  /// The [data] table, with its keys spelt as the equation spells them.
  [[nodiscard]] const Value& data_table() const { return data_table_; }

  void suggest(const std::string& key, const std::string& value) override;
  Origin origin_of_key(const std::string& key) override;
  Expr coordinate(const std::string& name, int role, Expr start, Expr end, bool periodic,
                  const Origin& origin) override;
  Expr field(const std::string& name, bool hidden, const Origin& origin) override;
  Expr scalar(const std::string& name) override;
  Expr data(const std::string& name, Expr fallback) override;
  Expr formula_or_table(const Value& value) override;
  void initial(Expr field, Expr value) override;
  void row(int kind, Expr residual, Expr coordinate, int edge, const Origin& origin) override;
  void output(int kind, const std::string& name, Expr value) override;
  std::uint32_t subproblem(const spf_subproblem& request) override;
  Expr subproblem_output(std::uint32_t handle, std::size_t set, const std::string& name) override;
  void listing(const spf_listing& listing) override;

 private:
  Expr data_from_file(const std::string& name, Expr fallback);
  /// The run file's "time" or "space", with the suggestions so far.
  void apply_suggestions(Value& settings, const std::string& section) const;
  void finish_direction(Direction& direction, int role);
  void check_whole();
  void choose_for_child(Problem& child, const spf_subproblem& request);

  Problem& problem_;
  Graph& graph_;
  Surroundings& surroundings_;
  const ProblemBuilder* parent_;
  Scope scope_;
  PluginCall call_;
  std::vector<std::pair<std::string, std::string>> suggestions_;
  Value data_table_;
  std::vector<std::string> data_asked_;
  std::optional<Origin> data_missing_;
};

}  // namespace spinfinity
