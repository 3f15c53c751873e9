#include "input/settings/table_reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "foundation/support/text.hpp"
#include "input/settings/table_header.hpp"
#include "input/settings/table_number.hpp"

namespace spinfinity::table {
namespace {

constexpr std::size_t most_line_bytes = 1U << 20U;
/// A double is printed with so many digits; NumPy's default has the most.
constexpr int fewest_of_a_double = 15, most_of_a_double = 19;

void check_is_text(std::string_view text, const Request& request) {
  if (text.find('\0') != std::string_view::npos)
    request.fail(0, "this is not a text file, nor HDF5; save the table as CSV");
  Line line{.rest = text};
  if (!advance(line)) request.fail(0, "the file is empty");
  do {
    if (line.text.size() > most_line_bytes)
      request.fail(line.number, "the line is longer than 1 MiB");
  } while (advance(line));
}

bool is_same_label(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(b); }

/// Tecplot's line above the rows. In its block format, lines are no samples.
bool opens_a_zone(const Line& line) {
  const std::string text = lower_case(trimmed(line.text));
  return (text == "zone" || text.starts_with("zone ")) && text.find("block") == std::string::npos;
}

class Reader {
 public:
  Reader(std::string_view text, const Request& request)
      : request_(request), header_(find_header(text, request)) {
    for (const auto& [name, value] : request.where) {
      const std::vector<std::size_t> found = columns_named(header_.names, name);
      if (found.size() != 1)
        request.fail(header_.line.number, "where needs one column named " + excerpt(name));
      conditions_.emplace_back(found[0], value);
    }
  }

  Samples samples() {
    for (Line line = header_.line; advance(line);) {
      if (!line.comment &&
          (header_.names.empty() || trimmed(line.text) != trimmed(header_.line.text)))
        read_row(line);
    }
    check_decimal_marks();
    if (header_.names.empty() && rows_.size() <= 3 && header_.width > 8) {
      request_.fail(0, "the table has " + counted(rows_.size(), "row") + " of " +
                           counted(header_.width, "cell") +
                           "; transpose it, so that each sample has a row");
    }
    std::ranges::stable_sort(rows_, {}, [](const Row& row) { return row.sample.position; });
    keep_one_time();
    if (const auto row = first_conflict(); row != rows_.end()) refuse_conflict(row[0], row[1]);
    rows_.erase(std::unique(rows_.begin(), rows_.end(), same_position), rows_.end());
    if (rows_.size() < 2) {
      request_.fail(0, "the table has " + counted(rows_.size(), "sample") +
                           (conditions_.empty() ? "" : " in the rows that where picks") +
                           "; a fit needs at least 2");
    }
    Samples samples;
    const bool holds_doubles = digits_ >= fewest_of_a_double && digits_ <= most_of_a_double;
    const PrecisionScope scope(working_bits(request_.digits));
    for (const Row& row : rows_) {
      samples.rounded.push_back(row.sample);
      if (request_.digits > 16 && !holds_doubles) samples.precise.push_back(precise_sample(row));
    }
    return samples;
  }

 private:
  struct Row {
    Sample<double> sample;
    std::size_t line;
    std::string_view text;
  };
  struct Sighting {
    std::size_t line = 0;
    std::string_view cell{};
  };

  static bool same_position(const Row& a, const Row& b) {
    return a.sample.position == b.sample.position;
  }

  [[nodiscard]] Cells cells_of(const Row& row) const {
    return header_.cells_of({.text = row.text});
  }

  void read_row(const Line& line) {
    const Cells cells = header_.cells_of(line);
    if (!has_rows_ && (are_units(cells) || opens_a_zone(line))) return;
    has_rows_ = true;
    if (cells.size() != header_.width) refuse_width(line, cells.size());
    if (header_.has_index) check_index(cells[0], line);
    for (const auto& [column, value] : conditions_) {
      if (!is_same_label(read_real(cells, column, line.number).real, value)) return;
    }
    const std::vector<std::size_t>& columns = header_.columns;
    Row row{{read_real(cells, columns[0], line.number).real, 0, 0}, line.number, line.text};
    const bool has_pair = columns.size() > 2;
    const Number<double> value = has_pair ? read_real(cells, columns[1], line.number)
                                          : read_cell(cells, columns[1], line.number);
    const Number<double> other = has_pair ? read_real(cells, columns[2], line.number) : value;
    row.sample.value = value.real;
    row.sample.imaginary = has_pair ? other.real : value.imaginary;
    digits_ = std::max({digits_, value.digits, other.digits});
    rows_.push_back(row);
  }

  [[nodiscard]] Sample<Big> precise_sample(const Row& row) const {
    const Cells cells = cells_of(row);
    const auto number = [&](std::size_t k) {
      return read_number<Big>(cells[header_.columns[k]]).value_or(Number<Big>{});
    };
    const Number<Big> value = number(1);
    return {number(0).real, value.real,
            header_.columns.size() > 2 ? number(2).real : value.imaginary};
  }

  [[noreturn]] void refuse_width(const Line& line, std::size_t count) const {
    const bool commas = header_.separator == ',' && count > header_.width;
    const bool is_named = header_.names.size() == header_.width;
    request_.fail(line.number,
                  excerpt(line.text) + " has " + counted(count, "cell") + ", but " +
                      (is_named ? "the header on line " + std::to_string(header_.line.number)
                                : "the first row") +
                      " has " + std::to_string(header_.width) +
                      (commas ? "; with decimal commas, separate the cells by semicolons"
                              : "; a line that is not a row must begin with #"));
  }

  void check_index(std::string_view cell, const Line& line) {
    if (cell.find_first_not_of("0123456789") == std::string_view::npos &&
        indices_.insert(cell).second)
      return;
    request_.fail(line.number, "the rows have one cell more than the header on line " +
                                   std::to_string(header_.line.number) + ", and " + excerpt(cell) +
                                   " is no row number; name every column");
  }

  Number<double> read_cell(const Cells& cells, std::size_t column, std::size_t line) {
    const std::string_view cell = cells[column];
    if (const std::optional<Number<double>> number = read_number(cell)) {
      if (Sighting& first = first_with(number->mark); first.line == 0) first = {line, cell};
      return *number;
    }
    const std::string name = excerpt(header_.name_of(column));
    if (cell.empty()) request_.fail(line, "the cell of column " + name + " is empty");
    const bool grouped = cell.find_first_not_of("+-0123456789.,' ") == std::string_view::npos &&
                         cell.find_first_of(".,' ") != cell.find_last_of(".,' ");
    request_.fail(line, "column " + name + " holds " + excerpt(cell) +
                            ", which is not a finite number" +
                            (grouped ? "; write it without thousands separators"
                                     : "; correct it, or remove the row"));
  }

  Number<double> read_real(const Cells& cells, std::size_t column, std::size_t line) {
    const Number<double> number = read_cell(cells, column, line);
    if (number.imaginary != 0) {
      request_.fail(line, "column " + excerpt(header_.name_of(column)) + " holds " +
                              excerpt(cells[column]) + ", but it must be real");
    }
    return number;
  }

  Sighting& first_with(DecimalMark mark) { return marks_.at(static_cast<std::size_t>(mark)); }

  void check_decimal_marks() {
    const Sighting point = first_with(DecimalMark::point);
    const Sighting comma = first_with(DecimalMark::comma);
    const Sighting doubtful = first_with(DecimalMark::doubtful_comma);
    if (comma.line > 0 && point.line > 0) {
      request_.fail(comma.line,
                    excerpt(comma.cell) + " has a decimal comma, but " + excerpt(point.cell) +
                        " on line " + std::to_string(point.line) +
                        " has a point; use one decimal mark, and no thousands separators");
    }
    if (comma.line == 0 && doubtful.line > 0) {
      request_.fail(doubtful.line, "the comma in " + excerpt(doubtful.cell) +
                                       " may mark decimals or thousands; use a decimal point, and "
                                       "no thousands separators");
    }
  }

  std::vector<Row>::iterator first_conflict() {
    return std::ranges::adjacent_find(rows_, [](const Row& a, const Row& b) {
      return same_position(a, b) &&
             (a.sample.value != b.sample.value || a.sample.imaginary != b.sample.imaginary);
    });
  }

  [[nodiscard]] bool is_numbered(std::size_t column) const {
    return header_.name_of(column) == std::to_string(column + 1);
  }

  [[nodiscard]] std::optional<std::size_t> column_of_time() const {
    if (request_.time.empty()) return {};
    Names names = header_.names;
    // Columns that are given by number may still have a header.
    for (const char separator : separators) {
      if (!names.empty() || header_.line.number == 0) break;
      names = names_in_header(without_label(header_.line), separator);
      if (names.size() != header_.width) names.clear();
    }
    std::vector<std::size_t> found = columns_named(names, request_.time);
    if (found.empty()) found = columns_named(names, "time");
    if (found.size() != 1 || std::ranges::count(header_.columns, found[0]) > 0) return {};
    return found[0];
  }

  // Grids that move or refine have other positions at each time, so no conflict shows the mixture.
  void keep_one_time() {
    const std::optional<std::size_t> column = column_of_time();
    if (!column || rows_.empty()) return;
    const auto cell = [&](const Row& row) { return cells_of(row)[*column]; };
    const auto is_at = [&](const Row& row, double time) {
      return is_same_label(read_real(cells_of(row), *column, row.line).real, time);
    };
    const std::string_view first = cell(rows_[0]);
    const std::optional<Number<double>> first_time = read_number(first);
    const auto other = std::ranges::find_if(rows_, [&](const Row& row) {
      return cell(row) != first && !(first_time && is_at(row, first_time->real));
    });
    if (other == rows_.end()) return;
    const std::string times = "the rows have " + request_.time + " = " + abbreviated(first) +
                              " and " + abbreviated(cell(*other));
    const std::size_t line = other->line;
    const std::string advice = "; pick one slice with where = { NAME = VALUE }";
    if (!request_.start_of_time) request_.fail(line, times + advice);
    const double start = request_.start_of_time.value_or(0);
    std::erase_if(rows_, [&](const Row& row) { return !is_at(row, start); });
    if (rows_.size() < 2) {
      request_.fail(line, times + ", and " + counted(rows_.size(), "sample") + " at the start, " +
                              shortest(start) + advice);
    }
  }

  [[noreturn]] void refuse_conflict(const Row& first, const Row& second) const {
    const Cells one = cells_of(first);
    const Cells other = cells_of(second);
    std::vector<std::string> differences;
    for (std::size_t k = header_.has_index ? 1 : 0; k < one.size() && differences.size() < 4; ++k) {
      if (one[k] == other[k] || std::ranges::count(header_.columns, k) > 0) continue;
      differences.push_back((is_numbered(k) ? "column " : "") + abbreviated(header_.name_of(k)) +
                            " = " + abbreviated(one[k]) + " and " + abbreviated(other[k]));
    }
    const std::string position = shortest(second.sample.position);
    const std::string column = abbreviated(header_.name_of(header_.columns[0]));
    request_.fail(
        second.line,
        (is_numbered(header_.columns[0]) ? "the position " + position + " in column " + column
                                         : column + " = " + position) +
            " has another value on line " + std::to_string(first.line) +
            (differences.empty() ? "; keep one slice of the data, and print enough digits"
                                 : ", and the rows have " + join(differences) +
                                       "; pick one slice with where = { NAME = VALUE }"));
  }

  const Request& request_;
  Header header_;
  std::vector<std::pair<std::size_t, double>> conditions_;
  std::array<Sighting, 4> marks_{};
  std::set<std::string_view> indices_;
  int digits_ = 0;
  bool has_rows_ = false;
  std::vector<Row> rows_;
};

}  // namespace

Samples read_samples(std::string_view bytes, const Request& request) {
  const std::string text = plain_text(bytes);
  check_is_text(text, request);
  return Reader(text, request).samples();
}

}  // namespace spinfinity::table
