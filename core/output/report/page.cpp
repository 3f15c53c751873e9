#include "output/report/page.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"
#include "output/report/escape.hpp"

namespace spinfinity::report {
namespace {

constexpr const char* head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
body { margin: 0; background: #f5f6f8; color: #24292f; font: 15px/1.5 system-ui, sans-serif; }
header { background: #14233c; color: #fff; padding: 28px 0 26px; margin-bottom: 24px; }
header > *, main, footer { max-width: 1080px; margin: 0 auto; padding: 0 24px; }
header p { color: #9fc3e8; font-size: 13px; letter-spacing: .04em; }
h1 { font-size: 26px; line-height: 1.3; font-weight: 600; overflow-wrap: anywhere; }
h2 { font-size: 19px; font-weight: 600; margin: 36px 0 12px; }
footer { color: #59636e; font-size: 13px; padding: 36px 24px; }
a { color: #0072b2; }
.tiles div, figure, .table, pre, .notice {
  background: #fff; border: 1px solid #dde1e6; border-radius: 8px; break-inside: avoid; }
.tiles { display: flex; flex-wrap: wrap; gap: 12px; margin: 16px 0; }
.tiles div { flex: 1 1 auto; padding: 10px 16px; }
dt { color: #59636e; font-size: 12px; }
dd { margin: 0; font-size: 18px; font-weight: 600; overflow-wrap: anywhere; }
.notice { border-left: 5px solid #0072b2; padding: 12px 16px; white-space: pre-line;
  overflow-wrap: anywhere; }
.notice.good { border-left-color: #009e73; }
.notice.bad { border-left-color: #d55e00; }
.figures { display: grid; gap: 16px; margin: 16px 0;
  grid-template-columns: repeat(auto-fill, minmax(min(420px, 100%), 1fr)); }
figure { margin: 0; padding: 14px 16px; }
figure svg { display: block; width: 100%; height: auto; }
h3 { margin: 0 0 8px; font-size: 15px; font-weight: 600; overflow-wrap: anywhere; }
figcaption { color: #59636e; font-size: 13px; margin-top: 6px; overflow-wrap: anywhere; }
.table { overflow-x: auto; margin: 16px 0; }
.long { max-height: 46em; }
.long th { position: sticky; top: 0; background: #fff; }
table { border-collapse: collapse; width: 100%; font-size: 13.5px;
  font-variant-numeric: tabular-nums; }
th, td { padding: 7px 12px; text-align: left; vertical-align: top; }
th { color: #59636e; font-weight: 600; }
td { border-top: 1px solid #eceef1; }
td.short { white-space: nowrap; }
tr.good td:first-child { box-shadow: inset 4px 0 #009e73; }
tr.bad { background: #fdf0e6; }
tr.bad td:first-child { box-shadow: inset 4px 0 #d55e00; }
pre { padding: 14px 16px; font-size: 13px; max-height: 36em; overflow: auto; }
</style>
)";

std::string element(const std::string& tag, const std::string& text) {
  return "<" + tag + ">" + markup_text(text) + "</" + tag + ">";
}

std::string class_of(Tone tone) {
  return tone == Tone::good ? "good" : tone == Tone::bad ? "bad" : "plain";
}

void write_one(const std::filesystem::path& path, const std::string& content) {
  std::FILE* file = std::fopen(path.c_str(), "wbe");
  bool written = file != nullptr;
  written = written && std::fwrite(content.data(), 1, content.size(), file) == content.size();
  if ((file != nullptr && std::fclose(file) != 0) || !written) {
    throw Error(Status::system,
                "cannot write " + path.string() + ": " + std::generic_category().message(errno));
  }
}

}  // namespace

void write_files(const std::vector<File>& files, const std::filesystem::path& folder) {
  for (const File& file : files) {
    const std::filesystem::path path = folder / file.name;
    std::error_code shows_on_writing;
    std::filesystem::create_directory(path.parent_path(), shows_on_writing);
    write_one(path, file.content);
  }
}

Page::Page(const std::string& kind, const std::string& title)
    : html_(head + element("title", title) + "\n</head>\n<body>\n<header>" +
            element("p", "spinfinity " + kind) + element("h1", title) + "</header>\n<main>\n") {}

void Page::append(const std::string& markup, bool is_figure) {
  if (among_figures_ && (!is_figure || !pending_section_.empty())) {
    html_ += "</div>\n";
    among_figures_ = false;
  }
  if (!pending_section_.empty()) html_ += element("h2", pending_section_) + "\n";
  pending_section_.clear();
  if (is_figure && !among_figures_) html_ += "<div class=\"figures\">\n";
  among_figures_ = is_figure;
  (html_ += markup) += '\n';
}

void Page::paragraph(const std::string& text) {
  if (!text.empty()) append(element("p", text));
}

void Page::notice(const std::string& text, Tone tone) {
  append("<p class=\"notice " + class_of(tone) + "\">" + markup_text(text) + "</p>");
}

void Page::tiles(const std::vector<std::pair<std::string, std::string>>& entries) {
  std::string markup = "<dl class=\"tiles\">";
  for (const auto& [name, value] : entries) {
    markup += "<div>" + element("dt", name) + element("dd", value) + "</div>";
  }
  append(markup + "</dl>");
}

void Page::table(const Table& table) {
  constexpr std::size_t longest_unbroken = 26;
  if (table.rows.empty()) return;
  std::string markup =
      table.rows.size() > 40 ? "<div class=\"table long\">" : "<div class=\"table\">";
  markup += "<table>\n<tr>";
  for (const std::string& column : table.columns) markup += element("th", column);
  const std::size_t shown = std::min(table.rows.size(), Table::most_rows);
  for (std::size_t row = 0; row < shown; ++row) {
    markup += "</tr>\n<tr class=\"" + class_of(table.rows[row].tone) + "\">";
    for (const std::string& cell : table.rows[row].cells) {
      markup += cell.size() <= longest_unbroken ? "<td class=\"short\">" : "<td>";
      markup += markup_text(cell) + "</td>";
    }
  }
  append(markup + "</tr>\n</table></div>");
  if (const std::size_t more = table.rows.size() - shown + table.omitted; more > 0) {
    paragraph("The files beside this page hold " + counted(more, "more row") + ".");
  }
}

void Page::listing(const std::string& text) { append(element("pre", text)); }

std::string Page::free_stem(const std::string& name) const {
  std::string plain = lower_case(name.substr(0, 60));
  const auto unsafe = [](char letter) {
    return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9') && letter != '_';
  };
  std::replace_if(plain.begin(), plain.end(), unsafe, '-');
  for (int attempt = 1;; ++attempt) {
    std::string stem = "figures/" + plain + (attempt > 1 ? "-" + std::to_string(attempt) : "");
    const auto taken = [&](const File& file) { return file.name == stem + ".svg"; };
    if (std::none_of(files_.begin(), files_.end(), taken)) return stem;
  }
}

void Page::figure(std::optional<Figure> figure) {
  if (!figure) return;
  const std::string stem = free_stem(figure->heading.name);
  append("<figure>" + element("h3", figure->heading.title) + figure->svg + "<figcaption>" +
             markup_text(figure->heading.caption) + " <a href=\"" + stem +
             ".svg\">SVG</a>&#160;·&#160;<a href=\"" + stem +
             ".csv\">CSV</a></figcaption></figure>",
         true);
  figure->svg.insert(std::string_view("<svg").size(), " xmlns=\"http://www.w3.org/2000/svg\"");
  files_.push_back({stem + ".svg", std::move(figure->svg)});
  files_.push_back({stem + ".csv", std::move(figure->csv)});
}

std::vector<File> Page::finish() && {
  pending_section_.clear();
  append("</main>\n<footer>Made by spinfinity " SPINFINITY_VERSION "</footer>\n</body>\n</html>");
  files_.push_back({"report.html", std::move(html_)});
  return std::move(files_);
}

}  // namespace spinfinity::report
