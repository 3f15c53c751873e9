// Parts of a summary, as tables.
#pragma once

#include "foundation/support/value.hpp"
#include "output/report/page.hpp"

namespace spinfinity::report {

/// A value in a cell. A real number keeps so many digits; 0 keeps all.
std::string cell_text(const Value& value, int digits = 0);

/// An array of tables, with a column for each of their keys.
Table table_of_rows(const Value& rows, int digits);

/// A table's keys and values, under these two headings.
Table table_of_entries(const Value& entries, const std::string& key, const std::string& value);

/// What every report ends with: its settings, unless they are null, and its plugins' versions.
void add_provenance(Page& page, const Value& settings, const Value& versions);

}  // namespace spinfinity::report
