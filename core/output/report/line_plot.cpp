#include <algorithm>

#include "output/report/escape.hpp"
#include "output/report/frame.hpp"
#include "output/report/palette.hpp"

namespace spinfinity::report {
namespace {

constexpr double legend_line = 18;
constexpr double legend_sample = 18;
constexpr double side_margin = 14;

bool has_line(Style style) { return style != Style::points; }
bool has_points(Style style) { return style == Style::points || style == Style::line_and_points; }

struct Pen {
  std::string colour;
  std::size_t shape;
};

std::vector<Pen> pens_for(const std::vector<Series>& all) {
  const auto count = static_cast<std::size_t>(
      std::count_if(all.begin(), all.end(), [](const Series& each) { return !each.companion; }));
  std::vector<Pen> pens;
  std::size_t next = 0;
  for (const Series& series : all) {
    if (series.companion && !pens.empty()) {
      pens.push_back(pens.back());
    } else {
      pens.push_back({series_colour(next, count), next});
      ++next;
    }
  }
  return pens;
}

void stroke_series(Canvas& canvas, const Path& line, const Series& series, const Pen& pen) {
  canvas.stroke(line, pen.colour, series.style == Style::line ? 1.8 : 1.2,
                series.style == Style::dashed);
}

/// The legend flows above the box, where it can hide no data. Returns its height.
double draw_legend(Canvas& canvas, const std::vector<Series>& all, const std::vector<Pen>& pens) {
  constexpr double left = 44;
  constexpr double room = figure_width - left - legend_sample - side_margin;
  Point at{left, 12};
  bool drawn = false;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].companion || all[i].label.empty()) continue;
    const std::string label = fitted(all[i].label, room);
    if (at.x - left + text_width(label) > room) at = {left, at.y + legend_line};
    if (has_line(all[i].style)) {
      stroke_series(canvas, Path().move(at).line({at.x + legend_sample, at.y}), all[i], pens[i]);
    }
    if (has_points(all[i].style)) {
      canvas.fill(Path().marker({at.x + legend_sample / 2, at.y}, pens[i].shape, 3),
                  pens[i].colour);
    }
    canvas.text({at.x + legend_sample + 4, at.y}, Anchor::start, label);
    at.x += legend_sample + text_width(label) + 14;
    drawn = true;
  }
  return drawn ? at.y + 4 : 0;
}

void draw_series(Canvas& canvas, const Frame& frame, const Series& series, const Pen& pen) {
  const std::size_t count = series.x.size();
  const auto shown = [&](std::size_t i) {
    return i < count && frame.shows(series.x[i], series.y[i]);
  };
  Path line;
  Path points;
  for (std::size_t i = 0; i < count; ++i) {
    if (!shown(i)) continue;
    const Point at = frame.place(series.x[i], series.y[i]);
    const bool joined = i > 0 && shown(i - 1);
    if (has_line(series.style)) joined ? line.line(at) : line.move(at);
    if (has_points(series.style)) {
      points.marker(at, pen.shape, count > 40 ? 1.8 : 2.8);
    } else if (!joined && !shown(i + 1)) {
      points.marker(at, 0, 1.2);
    }
  }
  stroke_series(canvas, line, series, pen);
  canvas.fill(points, pen.colour);
}

std::string table_of(const LinePlot& plot) {
  std::string csv = csv_line({"series", plot.x.label, plot.y.label});
  for (const Series& series : plot.series) {
    const std::string label = csv_text(series.label) + ',';
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      ((((csv += label) += csv_number(series.x[i])) += ',') += csv_number(series.y[i])) += '\n';
    }
  }
  return csv;
}

}  // namespace

std::optional<Figure> draw(Heading heading, const LinePlot& plot) {
  Ruler x(plot.x);
  Ruler y(plot.y);
  bool marked = false;
  for (const Series& series : plot.series) {
    marked = marked || has_points(series.style);
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      if (plot.x.scale == Scale::linear || y.shows(series.y[i])) x.include(series.x[i]);
      if (x.shows(series.x[i])) y.include(series.y[i]);
    }
  }
  if (y.empty()) return std::nullopt;
  x.pad(marked ? 0.03 : 0);
  y.pad(0.04);

  Canvas canvas;
  const std::vector<Pen> pens = pens_for(plot.series);
  const double top = draw_legend(canvas, plot.series, pens) + 12;
  const Frame frame(x, y, top, figure_width - side_margin);
  frame.draw_axes(canvas, true);
  for (std::size_t i = 0; i < pens.size(); ++i) draw_series(canvas, frame, plot.series[i], pens[i]);
  std::string svg = canvas.finish(frame.box().bottom + axis_height, heading.title);
  return Figure{std::move(heading), std::move(svg), table_of(plot)};
}

}  // namespace spinfinity::report
