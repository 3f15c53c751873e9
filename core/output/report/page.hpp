// A report: one page that needs no other file, script or network. Every argument is plain text.
#pragma once

#include <cstdint>
#include <filesystem>

#include "output/report/figure.hpp"

namespace spinfinity::report {

struct File {
  /// Relative to the result's folder.
  std::string name;
  std::string content;
};

/// Writes them into a folder that exists. A failure is an Error.
void write_files(const std::vector<File>& files, const std::filesystem::path& folder);

enum class Tone : std::uint8_t { plain, good, bad };

struct Table {
  struct Row {
    std::vector<std::string> cells;
    Tone tone = Tone::plain;
  };
  std::vector<std::string> columns{};
  std::vector<Row> rows{};
  /// Rows that were not even gathered.
  std::size_t omitted = 0;

  /// A page shows no more.
  static constexpr std::size_t most_rows = 200;
};

class Page {
 public:
  /// `kind` is the small line above the title.
  Page(const std::string& kind, const std::string& title);

  /// It shows only once something follows it.
  void section(const std::string& title) { pending_section_ = title; }
  void paragraph(const std::string& text);
  void notice(const std::string& text, Tone tone);
  /// Headline numbers, as names and values.
  void tiles(const std::vector<std::pair<std::string, std::string>>& entries);
  void table(const Table& table);
  void listing(const std::string& text);
  /// Figures that follow one another stand side by side.
  void figure(std::optional<Figure> figure);

  /// report.html, and each figure as figures/NAME.svg and figures/NAME.csv.
  [[nodiscard]] std::vector<File> finish() &&;

 private:
  void append(const std::string& markup, bool is_figure = false);
  [[nodiscard]] std::string free_stem(const std::string& name) const;

  std::string html_;
  std::string pending_section_;
  bool among_figures_ = false;
  std::vector<File> files_;
};

}  // namespace spinfinity::report
