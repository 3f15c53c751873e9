#include <algorithm>
#include <cmath>

#include "output/report/escape.hpp"
#include "output/report/frame.hpp"
#include "output/report/palette.hpp"

namespace spinfinity::report {
namespace {

constexpr double widest_label = 250;

bool has_bar(const DotPlot::Row& row) { return row.low < row.high; }

std::string table_of(const DotPlot& plot) {
  const bool bars = std::any_of(plot.rows.begin(), plot.rows.end(), has_bar);
  std::string csv = bars ? csv_line({"name", plot.axis.label, "low", "high"})
                         : csv_line({"name", plot.axis.label});
  for (const DotPlot::Row& row : plot.rows) {
    for (const double value : row.values) {
      csv += csv_text(row.label) + ',' + csv_number(value);
      csv += bars ? ',' + csv_number(row.low) + ',' + csv_number(row.high) + '\n' : "\n";
    }
  }
  return csv;
}

void draw_row(Canvas& canvas, const DotPlot::Row& row, const Ruler& ruler, const Box& box, double y,
              double radius) {
  const auto place = [&](double value) {
    return Point{std::lerp(box.left, box.right, ruler.fraction(value)), y};
  };
  const std::string colour = series_colour(row.highlighted ? 1 : 0, 2);
  canvas.text({box.left - 8, y}, Anchor::end, fitted(row.label, widest_label));
  canvas.stroke(Path().move({box.left, y}).line({box.right, y}), faint_ink, 0.8);
  if (has_bar(row) && ruler.shows(row.low) && ruler.shows(row.high)) {
    canvas.stroke(Path().move(place(row.low)).line(place(row.high)), colour, 2);
  }
  Path dots;
  for (const double value : row.values) {
    if (ruler.shows(value)) dots.marker(place(value), row.highlighted ? 3 : 0, radius);
  }
  canvas.fill(dots, colour);
}

}  // namespace

std::optional<Figure> draw(Heading heading, const DotPlot& plot) {
  Ruler ruler(plot.axis);
  double label_width = 0;
  for (const DotPlot::Row& row : plot.rows) {
    label_width = std::max(label_width, std::min(text_width(row.label), widest_label));
    for (const double value : row.values) ruler.include(value);
    if (!has_bar(row)) continue;
    ruler.include(row.low);
    ruler.include(row.high);
  }
  if (ruler.empty()) return std::nullopt;
  ruler.pad(0.08);

  const auto rows = static_cast<double>(plot.rows.size());
  const double pitch = std::clamp(270 / rows, 15.0, 40.0);
  const Box box{label_width + 16, 8, figure_width - 20, 8 + pitch * rows};
  Canvas canvas;
  draw_horizontal_axis(canvas, ruler, box, true);
  double y = box.top - pitch / 2;
  for (const DotPlot::Row& row : plot.rows) {
    draw_row(canvas, row, ruler, box, y += pitch, pitch > 20 ? 4.5 : 2.8);
  }
  std::string svg = canvas.finish(box.bottom + axis_height, heading.title);
  return Figure{std::move(heading), std::move(svg), table_of(plot)};
}

}  // namespace spinfinity::report
