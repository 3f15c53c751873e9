#include "input/settings/table_reader.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "foundation/support/text.hpp"
#include "input/settings/table_text.hpp"

namespace spinfinity::table {
namespace {

using Cells = std::vector<std::string_view>;

/// A comma comes late, since it may be the decimal mark.
constexpr std::string_view separators = ";|\t, ";
constexpr std::string_view comment_marks = "#%!";
constexpr std::size_t most_line_bytes = 1U << 20U;
constexpr std::size_t most_headers = 16;
/// Lines of numbers above the header, such as a code's parameters.
constexpr std::size_t most_stray_rows = 100;

struct Line {
  std::size_t number = 0;
  /// Without a comment's mark.
  std::string_view text{};
  bool comment = false;
  /// The text after this line.
  std::string_view rest{};
};

/// Moves to the next line that holds more than empty cells or a ruler.
bool advance(Line& line) {
  while (!line.rest.empty()) {
    const std::size_t end = std::min(line.rest.find('\n'), line.rest.size());
    line.text = line.rest.substr(0, end);
    line.rest.remove_prefix(std::min(end + 1, line.rest.size()));
    ++line.number;
    const std::string_view content = trimmed(line.text);
    if (content.find_first_not_of(" \t,;|\"#%!-=:+`") == std::string_view::npos) continue;
    line.comment = comment_marks.find(content[0]) != std::string_view::npos;
    if (line.comment) line.text = content.substr(content.find_first_not_of(comment_marks));
    return true;
  }
  return false;
}

Cells without_empty_end(Cells cells, std::size_t least) {
  while (cells.size() > least && cells.back().empty()) cells.pop_back();
  return cells;
}

std::string excerpt(std::string_view text) { return "'" + abbreviated(text, 40) + "'"; }

/// A line that names both columns. A title may do so too; the rows tell them apart.
struct Header {
  Line line;
  Cells names;
  /// Of the coordinate and of the values.
  std::array<std::size_t, 2> columns;
  char separator;
};

class Reader {
 public:
  Reader(std::string_view text, const Request& request)
      : text_(text),
        request_(request),
        wanted_{comparable_name(request.coordinate), comparable_name(request.column)} {}

  std::vector<Sample> samples() {
    check_is_text();
    const Header header = find_header();
    check_names_are_unique(header);
    for (Line line = header.line; advance(line);) {
      if (!line.comment && trimmed(line.text) != trimmed(header.line.text)) read_row(line, header);
    }
    check_decimal_marks();
    return ordered_samples();
  }

 private:
  struct Row {
    Sample sample;
    std::size_t line;
  };
  struct Sighting {
    std::size_t line = 0;
    std::string_view cell{};
  };

  [[noreturn]] void fail(std::size_t line, const std::string& message) const {
    refuse(request_.named_at,
           request_.source + (line > 0 ? ":" + std::to_string(line) : "") + ": " + message);
  }

  void check_is_text() const {
    if (text_.find('\0') != std::string_view::npos) {
      fail(0, "this is not a text file; save the table as CSV");
    }
    Line line{.rest = text_};
    if (!advance(line)) fail(0, "the file is empty");
    do {
      if (line.text.size() > most_line_bytes) fail(line.number, "the line is longer than 1 MiB");
    } while (advance(line));
  }

  /// The cells with a wanted name: those spelt exactly so, if there are any.
  [[nodiscard]] std::vector<std::size_t> matches(const Cells& names, std::size_t which) const {
    std::vector<std::size_t> exact;
    std::vector<std::size_t> alike;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (names[i] == (which == 0 ? request_.coordinate : request_.column)) exact.push_back(i);
      if (comparable_name(names[i]) == wanted_.at(which)) alike.push_back(i);
    }
    return exact.empty() ? alike : exact;
  }

  [[nodiscard]] std::optional<Header> as_header(const Line& line) const {
    for (const char separator : separators) {
      const Cells names = without_empty_end(split_cells(line.text, separator), 0);
      const std::vector<std::size_t> positions = matches(names, 0);
      if (positions.empty()) continue;
      const std::vector<std::size_t> values = matches(names, 1);
      if (!values.empty()) return Header{line, names, {positions[0], values[0]}, separator};
    }
    return {};
  }

  static Cells cells_of(const Line& line, const Header& header) {
    const std::size_t count = header.names.size();
    Cells cells = without_empty_end(split_cells(line.text, header.separator), count);
    // Columns that were lined up by eye have any number of tabs between them.
    if (header.separator == '\t' && cells.size() != count) return split_cells(line.text, ' ');
    return cells;
  }

  /// If the line is a row of this header, gives it the row's separator, which may not be its own.
  static bool adopt_row(Header& header, const Line& line) {
    Header trial = header;
    for (const char separator : header.separator + std::string(separators)) {
      // Under a header with semicolons, "0,5" is one number.
      if (separator == ',' && header.separator != ',' && header.separator != ' ') continue;
      trial.separator = separator;
      const Cells cells = cells_of(line, trial);
      if (cells.size() == header.names.size() && read_number(cells[header.columns[0]]) &&
          read_number(cells[header.columns[1]])) {
        header.separator = separator;
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] Header find_header() const {
    std::vector<Header> candidates;
    std::size_t rows_without_header = 0;
    for (Line line{.rest = text_}; advance(line);) {
      std::vector<Header> fitting;
      for (Header& candidate : candidates) {
        if (!line.comment && adopt_row(candidate, line)) fitting.push_back(candidate);
      }
      if (!fitting.empty()) return choose(fitting);
      if (std::optional<Header> header = as_header(line)) {
        if (candidates.size() == most_headers) candidates.erase(candidates.begin());
        candidates.push_back(*header);
      } else if (!line.comment && !numbers_in(line).empty() &&
                 ++rows_without_header > most_stray_rows) {
        break;
      }
    }
    // Reading its rows will show what is wrong with them.
    if (!candidates.empty() && candidates.back().line.number >= line_above_numbers().number) {
      return candidates.back();
    }
    explain_missing_header(candidates);
  }

  [[nodiscard]] Header choose(const std::vector<Header>& fitting) const {
    const Header& last = fitting.back();
    for (const Header& other : fitting) {
      if (last.line.comment && !other.line.comment && other.columns != last.columns) {
        fail(last.line.number, "this comment and line " + std::to_string(other.line.number) +
                                   " could each be the header; remove the one that is not");
      }
    }
    return last;
  }

  /// The cells of a line that is mostly numbers; else none.
  static Cells numbers_in(const Line& line) {
    for (const char separator : separators) {
      Cells cells = without_empty_end(split_cells(line.text, separator), 0);
      const auto count = std::count_if(cells.begin(), cells.end(),
                                       [](auto cell) { return read_number(cell).has_value(); });
      if (count >= 2 && 2 * static_cast<std::size_t>(count) > cells.size()) return cells;
    }
    return {};
  }

  [[nodiscard]] Line line_above_numbers() const {
    Line above;
    for (Line line{.rest = text_}; advance(line) && (line.comment || numbers_in(line).empty());) {
      if (!line.comment || above.comment || above.number == 0) above = line;
    }
    return above;
  }

  [[noreturn]] void explain_missing_header(const std::vector<Header>& candidates) const {
    const Line line = line_above_numbers();
    if (line.number == 0) {
      fail(0, "the table has no header; begin it with a line such as '" + request_.coordinate +
                  "," + request_.column + "'");
    }
    const char separator = *std::find_if(separators.begin(), separators.end() - 1, [&](char mark) {
      return line.text.find(mark) != std::string_view::npos;
    });
    const Cells cells = without_empty_end(split_cells(line.text, separator), 0);
    const bool has_coordinate = !matches(cells, 0).empty();
    if (!candidates.empty() && !has_coordinate && matches(cells, 1).empty()) {
      fail(line.number, "expected numbers under the header on line " +
                            std::to_string(candidates.back().line.number) + ", found " +
                            excerpt(line.text));
    }
    const std::vector<std::string> names(cells.begin(), cells.end());
    const std::string& missing = has_coordinate ? request_.column : request_.coordinate;
    fail(line.number, "there is no column " + excerpt(missing) +
                          (has_coordinate ? "" : " for the coordinate") + "; the columns are " +
                          abbreviated(join(names), 200) + did_you_mean(missing, names));
  }

  void check_names_are_unique(const Header& header) const {
    for (const std::size_t which : {0U, 1U}) {
      if (matches(header.names, which).size() > 1) {
        fail(header.line.number, "two columns are named " +
                                     excerpt(header.names[header.columns.at(which)]) +
                                     "; rename one of them");
      }
    }
  }

  void read_row(const Line& line, const Header& header) {
    const Cells cells = cells_of(line, header);
    if (cells.size() != header.names.size()) {
      const bool commas = header.separator == ',' && cells.size() > header.names.size();
      fail(line.number, excerpt(line.text) + " has " + counted(cells.size(), "cell") +
                            ", but the header on line " + std::to_string(header.line.number) +
                            " has " + std::to_string(header.names.size()) +
                            (commas ? "; with decimal commas, separate the cells by semicolons"
                                    : "; a line that is not a row must begin with #"));
    }
    const auto number = [&](std::size_t column) {
      return read_cell(cells[column], header.names[column], line.number);
    };
    rows_.push_back({{number(header.columns[0]), number(header.columns[1])}, line.number});
  }

  double read_cell(std::string_view cell, std::string_view name, std::size_t line) {
    if (const std::optional<Number> number = read_number(cell)) {
      if (Sighting& first = first_with(number->mark); first.line == 0) first = {line, cell};
      return number->value;
    }
    if (cell.empty()) fail(line, "the cell of column " + excerpt(name) + " is empty");
    const bool grouped = cell.find_first_not_of("+-0123456789.,' ") == std::string_view::npos &&
                         cell.find_first_of(".,' ") != cell.find_last_of(".,' ");
    fail(line, "column " + excerpt(name) + " holds " + excerpt(cell) +
                   ", which is not a finite number" +
                   (grouped ? "; write it without thousands separators"
                            : "; correct it, or begin the line with #"));
  }

  Sighting& first_with(DecimalMark mark) { return marks_.at(static_cast<std::size_t>(mark)); }

  void check_decimal_marks() {
    const Sighting point = first_with(DecimalMark::point);
    const Sighting comma = first_with(DecimalMark::comma);
    const Sighting doubtful = first_with(DecimalMark::doubtful_comma);
    if (comma.line > 0 && point.line > 0) {
      fail(comma.line, excerpt(comma.cell) + " has a decimal comma, but " + excerpt(point.cell) +
                           " on line " + std::to_string(point.line) +
                           " has a point; use one decimal mark, and no thousands separators");
    }
    if (comma.line == 0 && doubtful.line > 0) {
      fail(doubtful.line, "the comma in " + excerpt(doubtful.cell) +
                              " may mark decimals or thousands; use a decimal point, and no "
                              "thousands separators");
    }
  }

  std::vector<Sample> ordered_samples() {
    std::stable_sort(rows_.begin(), rows_.end(), [](const Row& a, const Row& b) {
      return a.sample.position < b.sample.position;
    });
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const Sample& sample = rows_[i].sample;
      if (i == 0 || sample.position != samples.back().position) {
        samples.push_back(sample);
      } else if (sample.value != samples.back().value) {
        fail(rows_[i].line, request_.coordinate + " = " + shortest(sample.position) +
                                " has another value on line " + std::to_string(rows_[i - 1].line) +
                                "; keep one slice of the data, and print enough digits");
      }
    }
    if (samples.size() < 2) {
      fail(0, "the table has " + counted(samples.size(), "sample") + "; a fit needs at least 2");
    }
    return samples;
  }

  std::string_view text_;
  const Request& request_;
  std::array<std::string, 2> wanted_;
  std::array<Sighting, 4> marks_{};
  std::vector<Row> rows_;
};

}  // namespace

std::vector<Sample> read_samples(std::string_view bytes, const Request& request) {
  const std::string text = plain_text(bytes);
  return Reader(text, request).samples();
}

}  // namespace spinfinity::table
