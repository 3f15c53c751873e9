// Runs as rows: all their numbers for a CSV file, and the chief ones for a reader.
#pragma once

#include <map>

#include "foundation/support/value.hpp"
#include "output/report/page.hpp"

namespace spinfinity {

/// One row for each run, and one column for each varied key and each number or name of a summary.
/// Every run must pass through `include` before the first line is made.
class RunCsv {
 public:
  void include(const Value& run);
  [[nodiscard]] std::string header() const;
  [[nodiscard]] std::string line(const Value& run) const;

 private:
  std::vector<std::string> names_;
  std::map<std::string, std::size_t> columns_;
};

/// The headings of a study's table, which has no rows yet.
report::Table run_table(const Value& study);
/// `study` needs only the header and, for a comparison, the references.
report::Table::Row run_row(const Value& run, const Value& study);

/// A comparison's runs, from the best down.
report::Table ranking_table(const Value& comparison);
/// A comparison's cheapest way to each accuracy.
report::Table cheapest_table(const Value& comparison);

/// Aligned columns, for a terminal.
std::string table_text(const report::Table& table);

}  // namespace spinfinity
