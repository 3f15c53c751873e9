// The run file's [time] and [space], and the equation's suggestions for them.
#pragma once

#include "foundation/support/value.hpp"

namespace spinfinity {

class GridTables {
 public:
  /// Checks the keys that do not depend on the equation.
  explicit GridTables(const Value& root);

  [[nodiscard]] const Value& time() const { return time_; }
  /// The keys of [space.NAME], and those of [space] that it does not repeat.
  [[nodiscard]] Value space(const std::string& name) const;
  /// Refuses tables for coordinates that the equation does not have.
  void require_used(const std::string& equation, bool has_time,
                    const std::vector<std::string>& space_names) const;

 private:
  Value time_, whole_space_, shared_, named_;
};

/// An equation's defaults, such as "time.basis" or "space.x.n", each with its value as TOML.
using Suggestions = std::vector<std::pair<std::string, std::string>>;

/// Fills in the keys that the table lacks from the suggestions for a section, such as "space".
void apply_suggestions(const Suggestions& suggestions, const std::string& section, Value& table);

}  // namespace spinfinity
