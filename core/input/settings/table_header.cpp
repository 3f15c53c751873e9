// A line that names the wanted columns may be the header. So may a title; the rows tell them apart.
#include "input/settings/table_header.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "input/settings/table_number.hpp"

namespace spinfinity::table {
namespace {

constexpr std::size_t most_headers = 16, most_names = 10'000;
/// Lines of numbers above the header, such as a code's parameters.
constexpr std::size_t most_stray_rows = 100;

bool is_number(std::string_view cell) { return read_number(cell).has_value(); }

/// The separator by which most of the line is numbers, if there is one.
std::optional<char> separator_of_row(const Line& line) {
  std::optional<char> best;
  double best_share = 0.5;
  for (const char separator : separators) {
    const Cells cells = split_cells(line.text, separator);
    const auto count =
        std::ranges::count_if(cells, [](auto cell) { return is_number(cell) || is_missing(cell); });
    const double share = static_cast<double>(count) / static_cast<double>(cells.size());
    if (count >= 2 && share > best_share) std::tie(best, best_share) = std::pair(separator, share);
  }
  return best;
}

class HeaderSearch {
 public:
  HeaderSearch(std::string_view text, const Request& request) : text_(text), request_(request) {}

  std::optional<Header> find() {
    std::size_t stray_rows = 0;
    Line before{.rest = text_};
    for (Line line = before; advance(line); before = line) {
      std::optional<Header> header = line.comment ? std::nullopt : header_of_row(line);
      if (!header && !line.comment && !wants_names()) header = first_row(line, before);
      if (header && !wants_names()) require_no_row_above(*header, line);
      if (header) return header;
      const bool is_row = !line.comment && separator_of_row(line);
      if (is_row && ++stray_rows > most_stray_rows) break;
      if (!is_row) consider(line);
    }
    // Reading its rows will show what is wrong with them.
    if (!candidates_.empty() && candidates_.back().line.number >= line_above_numbers().number &&
        candidates_.back().width > 0)
      return candidates_.back();
    return {};
  }

  [[noreturn]] void explain_failure() const {
    const Line line = line_above_numbers();
    if (!wants_names()) {
      request_.fail(0, "no row has numbers in the columns " +
                           std::to_string(request_.coordinate.number) + " and " +
                           std::to_string(request_.column.number));
    }
    if (line.number == 0) {
      request_.fail(0,
                    "the table has no header; give the columns by number, as in "
                    "column = 2, coordinate = 1");
    }
    const Names names = legend_.size() > 1 ? legend_ : likely_names(line);
    const bool has_coordinate = !find_column(names, request_.coordinate).empty();
    const bool has_column = !find_column(names, request_.column).empty();
    if (!candidates_.empty() && has_coordinate == has_column) {
      request_.fail(line.number, "expected rows of numbers under the header on line " +
                                     std::to_string(candidates_.back().line.number));
    }
    if (names.empty()) {
      request_.fail(line.number, excerpt(line.text) +
                                     " is a sentence and no header; give the columns by number, "
                                     "as in column = 2, coordinate = 1");
    }
    std::vector<std::string> listed;
    for (const auto& entry : names) listed.push_back(entry.first.empty() ? "''" : entry.first);
    const std::string& missing = (has_coordinate ? request_.column : request_.coordinate).name;
    request_.fail(line.number,
                  "there is no column " + excerpt(missing) +
                      (has_coordinate ? "" : " for the coordinate") + "; the columns are " +
                      abbreviated(join(listed), 200) +
                      (has_coordinate ? did_you_mean(missing, listed)
                                      : "; give its name or number with the key coordinate"));
  }

 private:
  [[nodiscard]] bool wants_names() const {
    return request_.column.number == 0 || request_.coordinate.number == 0 ||
           (request_.imaginary && request_.imaginary->number == 0);
  }

  static std::vector<std::size_t> find_column(const Names& names, const Column& column) {
    return column.number > 0 ? std::vector{column.number - 1} : columns_named(names, column.name);
  }

  /// For each wanted column, those that it may be.
  [[nodiscard]] std::vector<std::vector<std::size_t>> matches(const Names& names) const {
    std::vector found{find_column(names, request_.coordinate), find_column(names, request_.column)};
    if (request_.imaginary) found.push_back(find_column(names, *request_.imaginary));
    if (found[0].empty() || !found[1].empty() || request_.imaginary) return found;
    for (const auto& [real, imaginary] : names_of_parts(request_.column.name)) {
      std::vector pair{found[0], columns_named(names, real), columns_named(names, imaginary)};
      if (!pair[1].empty() && !pair[2].empty()) return pair;
    }
    return found;
  }

  /// Fills in the columns, if the header has them all.
  bool locate(Header& header) const {
    header.columns.clear();
    for (const std::vector<std::size_t>& found : matches(header.names)) {
      if (found.empty()) return false;
      header.columns.push_back(found[0]);
    }
    return true;
  }

  void add(Header header) {
    if (candidates_.size() == most_headers) candidates_.erase(candidates_.begin());
    candidates_.push_back(std::move(header));
  }

  void consider(const Line& line) {
    if (line.comment && legend_.size() < most_names) extend_legend(line);
    for (const Line& reading : {without_label(line), line}) {
      for (const char separator : separators) {
        Header header{line, names_in_header(reading, separator)};
        header.width = header.names.size();
        header.separator = separator;
        if (header.width > 1 && locate(header)) return add(std::move(header));
      }
    }
    if (remarks_.size() == most_headers) remarks_.erase(remarks_.begin());
    remarks_.push_back(line);
  }

  void extend_legend(const Line& line) {
    const Names entries = names_in_legend(line.text);
    if (entries.empty()) return;
    legend_.insert(legend_.end(), entries.begin(), entries.end());
    Header header{line, legend_};
    if (std::ranges::count(legend_, 0U, &Names::value_type::second) == 0) {
      for (auto& entry : header.names) --entry.second;
    }
    std::erase_if(candidates_, [](const Header& other) { return other.width == 0; });
    if (locate(header)) add(std::move(header));
  }

  /// The header as it fits the line, if that is one of its rows. Their separators may differ.
  [[nodiscard]] static std::optional<Header> fitted(const Header& header, const Line& line) {
    Header trial = header;
    for (const char separator :
         (header.width > 0 ? std::string(1, header.separator) : "") + std::string(separators)) {
      // Under a header with semicolons, "0,5" is one number.
      if (separator == ',' && header.separator != ',' && header.separator != ' ') continue;
      trial.separator = separator;
      if (header.width == 0) trial.width = split_cells(line.text, separator).size();
      const Cells cells = trial.cells_of(line);
      const auto fits = [&](std::size_t k) { return k < cells.size() && is_number(cells[k]); };
      const auto has_room = [&](const auto& entry) { return entry.second < cells.size(); };
      if (cells.size() == trial.width && std::ranges::all_of(trial.columns, fits) &&
          std::ranges::all_of(trial.names, has_room))
        return trial;
    }
    return {};
  }

  /// pandas and R number the rows, and give that column no name. With decimal commas, a row has
  /// more cells than the header too, but no point.
  [[nodiscard]] std::optional<Header> with_index(Header header, const Line& line) const {
    if (header.line.comment || header.width == 0 || !wants_names()) return {};
    for (auto& entry : header.names) ++entry.second;
    ++header.width;
    header.has_index = locate(header);
    std::optional<Header> found = fitted(header, line);
    if (!found || header.line.rest.find('.') == std::string_view::npos) return {};
    const std::string_view index = found->cells_of(line)[0];
    const bool counts =
        !index.empty() && index.find_first_not_of("0123456789") == std::string_view::npos;
    return counts ? found : std::nullopt;
  }

  [[noreturn]] void refuse_both(const Line& one, const Line& other) const {
    request_.fail(one.number, excerpt(trimmed(one.text)) + " and " + excerpt(trimmed(other.text)) +
                                  " on line " + std::to_string(other.number) +
                                  " could each be the header; remove the one that is not, or give "
                                  "the columns by number");
  }

  /// Whether a line without the wanted names could be the header instead. Titles stand above a
  /// header, and a comment yields to a plain line.
  [[nodiscard]] bool is_rival(const Line& line, const Header& header) const {
    if (!header.line.comment) return false;
    const auto is_name = [](const auto& entry) {
      return !is_number(entry.first) && entry.first.find('=') == std::string::npos;
    };
    return std::ranges::any_of(separators, [&](char separator) {
      const Names names = names_in_header(without_label(line), separator);
      return names.size() == header.width && std::ranges::all_of(names, is_name) &&
             !are_units(split_cells(line.text, separator)) &&
             (line.number > header.line.number || !line.comment ||
              (request_.coordinate.number == 0 &&
               find_column(names, request_.coordinate) == std::vector<std::size_t>{0}));
    });
  }

  /// A caption names the function before its argument, as "u given x" does, whatever its other
  /// words are. The rows then begin with the positions, which are in order.
  [[nodiscard]] bool may_be_a_caption(const Header& header) const {
    if (header.width < 3 || request_.column.number > 0 || header.columns[1] > header.columns[0] ||
        request_.column.name == request_.coordinate.name)
      return false;
    if (!header.line.comment && header.line.text.find_first_of(";|\t,\"") != std::string_view::npos)
      return false;
    std::vector<double> first;
    for (Line line = header.line; advance(line);) {
      const Cells cells = header.cells_of(line);
      if (line.comment || cells.size() != header.width) continue;
      if (const auto number = read_number(cells[0])) first.push_back(number->real);
    }
    return std::ranges::adjacent_find(first, std::greater_equal()) == first.end() ||
           std::ranges::adjacent_find(first, std::less_equal()) == first.end();
  }

  [[nodiscard]] std::optional<Header> header_of_row(const Line& line) const {
    std::vector<Header> fitting;
    for (const Header& candidate : candidates_) {
      if (std::optional<Header> header = fitted(candidate, line)) fitting.push_back(*header);
    }
    if (fitting.empty())
      return candidates_.empty() ? std::nullopt : with_index(candidates_.back(), line);
    const Header& last = fitting.back();
    for (const Header& other : fitting) {
      if (other.columns != last.columns) refuse_both(last.line, other.line);
    }
    // A legend numbers its names, which no remark does.
    if (std::ranges::none_of(candidates_, [](const Header& each) { return each.width == 0; })) {
      for (const Line& remark : remarks_) {
        if (is_rival(remark, last)) refuse_both(last.line, remark);
      }
      if (may_be_a_caption(last)) {
        request_.fail(
            last.line.number,
            excerpt(trimmed(last.line.text)) +
                " may be a remark and no header, since the first column looks like the "
                "positions; give the columns by number, as in column = 2, coordinate = 1");
      }
    }
    for (const std::vector<std::size_t>& found : matches(last.names)) {
      if (found.size() > 1) {
        request_.fail(last.line.number, "two columns are named " + excerpt(last.name_of(found[0])) +
                                            "; rename one of them, or give its number");
      }
    }
    return last;
  }

  [[nodiscard]] std::optional<Header> first_row(const Line& line, const Line& before) const {
    Header header{before};
    locate(header);
    const std::optional<char> separator = separator_of_row(line);
    if (!separator) return fitted(header, line);
    header.separator = *separator;
    Cells cells = split_cells(line.text, *separator);
    if (std::ranges::count(cells, "") > 0 ||
        (*separator == '\t' && !std::ranges::all_of(cells, is_number)))
      header.separator = fitted(header, line).value_or(header).separator;
    header.width = split_cells(line.text, header.separator).size();
    if (std::ranges::max(header.columns) < header.width) return header;
    request_.fail(line.number, "there is no column " +
                                   std::to_string(std::ranges::max(header.columns) + 1) +
                                   ": the row has " + counted(header.width, "cell"));
  }

  // With no name to go by, a faulty first row could pass for a title.
  void require_no_row_above(const Header& header, const Line& first) const {
    for (Line line{.rest = text_}; advance(line) && line.number < first.number;) {
      const Cells cells = header.cells_of(line);
      if (line.comment || cells.size() != header.width) continue;
      if (std::ranges::any_of(header.columns, [&](std::size_t k) { return is_number(cells[k]); })) {
        request_.fail(
            line.number,
            excerpt(line.text) +
                " has a number in only one of the columns; correct it, or begin the line with #");
      }
    }
  }

  /// The line above the first row of numbers; with no such row, the first line.
  [[nodiscard]] Line line_above_numbers() const {
    Line above;
    Line line{.rest = text_};
    while (advance(line)) {
      if (!line.comment && separator_of_row(line)) return above;
      if (!line.comment || above.comment || above.number == 0) above = line;
    }
    line = {.rest = text_};
    advance(line);
    return line;
  }

  static Names likely_names(const Line& line) {
    return names_in_header(line,
                           *std::find_if(separators.begin(), separators.end() - 1, [&](char mark) {
                             return line.text.find(mark) != std::string_view::npos;
                           }));
  }

  std::string_view text_;
  const Request& request_;
  std::vector<Header> candidates_;
  /// The lines above the rows that lack a wanted name.
  std::vector<Line> remarks_;
  Names legend_;
};

}  // namespace

Cells Header::cells_of(const Line& row) const {
  Cells cells = split_cells(row.text, separator, width);
  // Columns that were lined up by eye have any number of tabs and spaces between them.
  if (separator == '\t' && cells.size() != width) return split_cells(row.text, ' ');
  return cells;
}

std::string Header::name_of(std::size_t column) const {
  const auto found = std::ranges::find(names, column, &Names::value_type::second);
  return found != names.end() && !found->first.empty() ? found->first : std::to_string(column + 1);
}

Header find_header(std::string_view text, const Request& request) {
  HeaderSearch search(text, request);
  if (std::optional<Header> header = search.find()) return *header;
  // Of two bare columns, the other one is the position.
  if (request.column.number == 2 && request.coordinate.number == 0) {
    Request numbered = request;
    numbered.coordinate = {.number = 1};
    const std::optional<Header> header = HeaderSearch(text, numbered).find();
    if (header && header->width == 2 && header->names.empty()) return *header;
  }
  search.explain_failure();
}

}  // namespace spinfinity::table
