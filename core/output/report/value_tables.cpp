#include "output/report/value_tables.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"
#include "output/report/labels.hpp"

namespace spinfinity::report {

std::string cell_text(const Value& value, int digits) {
  if (value.is_null()) return "–";
  if (value.kind() == Value::Kind::boolean) return value == Value(true) ? "yes" : "no";
  if (value.kind() == Value::Kind::real && digits > 0) return rounded(value.number(), digits);
  if (!value.is_array() && !value.is_table()) return value.text();
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < value.size(); ++i) {
    parts.push_back((value.is_table() ? value.keys()[i] + " = " : "") +
                    cell_text(value.items()[i], digits));
  }
  return value.is_array() ? "[" + join(parts) + "]" : join(parts);
}

Table table_of_rows(const Value& rows, int digits) {
  Table table;
  const std::size_t shown = std::min(rows.size(), Table::most_rows);
  table.omitted = rows.size() - shown;
  for (std::size_t row = 0; row < shown; ++row) {
    for (const std::string& key : rows.items()[row].keys()) {
      if (std::count(table.columns.begin(), table.columns.end(), key) == 0) {
        table.columns.push_back(key);
      }
    }
  }
  for (std::size_t row = 0; row < shown; ++row) {
    Table::Row& line = table.rows.emplace_back();
    for (const std::string& key : table.columns) {
      const Value* cell = rows.items()[row].find(key);
      line.cells.push_back(cell_text(cell != nullptr ? *cell : Value(), digits));
    }
  }
  return table;
}

Table table_of_entries(const Value& entries, const std::string& key, const std::string& value) {
  Table table{{key, value}};
  for (std::size_t i = 0; i < entries.keys().size(); ++i) {
    table.rows.push_back({{entries.keys()[i], cell_text(entries.items()[i])}});
  }
  return table;
}

void add_provenance(Page& page, const Value& settings, const Value& versions) {
  constexpr std::size_t most_listed_bytes = 20'000;
  page.section("Settings");
  if (!settings.is_null()) page.listing(abbreviated(to_toml(settings), most_listed_bytes));
  page.section("Plugins");
  page.table(table_of_entries(versions, "plugin", "version"));
}

}  // namespace spinfinity::report
