#include <algorithm>
#include <cmath>
#include <numbers>

#include "output/report/contour.hpp"
#include "output/report/escape.hpp"
#include "output/report/frame.hpp"
#include "output/report/labels.hpp"
#include "output/report/palette.hpp"

namespace spinfinity::report {
namespace {

constexpr double most_bands = 26;
constexpr double bar_width = 12;
constexpr double map_top = 28;
constexpr double label_room = 128;

/// Bands of colour between round values.
class Bands {
 public:
  explicit Bands(Ruler values) : ruler_(Axis{}) {
    values.pad(0);
    step_ = round_step((values.high() - values.low()) / most_bands);
    // Round-off must not add a band.
    first_ = std::floor(values.low() / step_ + 1e-6);
    count_ = static_cast<int>(std::ceil(values.high() / step_ - 1e-6) - first_);
    ruler_.include(level(0));
    ruler_.include(level(count_));
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] const Ruler& ruler() const { return ruler_; }
  /// The lower limit of a band.
  [[nodiscard]] double level(int band) const { return (first_ + band) * step_; }

  [[nodiscard]] std::string colour(int band) const {
    const double reach = std::max(-level(0), level(count_));
    const bool balanced = std::min(-level(0), level(count_)) > reach / 3;
    if (balanced) return diverging_colour(0.5 + (level(band) + step_ / 2) / (2 * reach));
    return sequential_colour((band + 0.5) / count_);
  }

 private:
  Ruler ruler_;
  double step_, first_;
  int count_;
};

/// Replaces each value that diverges by a neighbour's.
std::vector<double> without_gaps(std::vector<double> values, std::size_t columns,
                                 const Ruler& ruler) {
  const auto gap = [&](double value) { return !ruler.shows(value); };
  while (std::any_of(values.begin(), values.end(), gap)) {
    const std::vector<double> before = values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (const std::size_t other : {i - columns, i + columns, i - 1, i + 1}) {
        if (gap(values[i]) && other < values.size()) values[i] = before[other];
      }
    }
  }
  return values;
}

void paint(Canvas& canvas, const Surface& surface, const Bands& bands) {
  const Path outline = region_above(surface, -HUGE_VAL);
  canvas.fill(outline, bands.colour(0));
  for (int band = 1; band < bands.count(); ++band) {
    canvas.fill(region_above(surface, bands.level(band)), bands.colour(band));
  }
  canvas.stroke(outline, ink, 0.6);
}

/// Returns where the room for the map ends.
double draw_bar(Canvas& canvas, const Bands& bands, const std::string& label, double bottom) {
  const std::vector<Tick> ticks = bands.ruler().ticks(9);
  const double right = figure_width - widest(ticks) - 14;
  const double left = right - bar_width;
  const auto height_of = [&](double value) {
    return std::lerp(bottom, map_top, bands.ruler().fraction(value));
  };
  for (int band = 0; band < bands.count(); ++band) {
    canvas.fill(Path().box({left, height_of(bands.level(band))}, {right, map_top}),
                bands.colour(band));
  }
  Path marks;
  marks.box({left, bottom}, {right, map_top});
  for (const Tick& tick : ticks) {
    marks.move({right, height_of(tick.value)}).line({right + 3, height_of(tick.value)});
    canvas.text({right + 6, height_of(tick.value)}, Anchor::start, tick.text, tick.exponent);
  }
  canvas.stroke(marks, ink, 0.6);
  const std::string shown = fitted(label, 200);
  const double centre = std::min(left + bar_width / 2, figure_width - text_width(shown) / 2 - 2);
  canvas.text({centre, 11}, Anchor::middle, shown);
  return left - 20;
}

Ruler span_of(const std::string& label, const std::vector<double>& values) {
  Ruler ruler({.label = label});
  for (const double value : values) ruler.include(value);
  return ruler;
}

/// Each of these returns the figure's height.
double draw_plane(Canvas& canvas, const ColourMap& map, Surface surface, const Bands& bands) {
  Ruler x = span_of(map.x_label, map.x);
  Ruler y = span_of(map.y_label, map.y);
  x.pad(0);
  y.pad(0);
  const double bottom = Frame(x, y, map_top, figure_width).box().bottom;
  const Frame frame(x, y, map_top, draw_bar(canvas, bands, map.value_label, bottom));
  for (std::size_t i = 0; i < map.x.size(); ++i) {
    surface.points.push_back(frame.place(map.x[i], map.y[i]));
  }
  paint(canvas, surface, bands);
  frame.draw_axes(canvas, false);
  return bottom + axis_height;
}

/// Hammer's equal-area projection, from fractions of the way around and of the way down.
Point project(const Box& box, double around, double down) {
  const double half_longitude = std::numbers::pi * (around - 0.5);
  const double latitude = std::numbers::pi * (0.5 - down);
  const double scale = 2 * std::sqrt(1 + std::cos(latitude) * std::cos(half_longitude));
  return {
      std::lerp(box.left, box.right, 0.5 + std::cos(latitude) * std::sin(half_longitude) / scale),
      std::lerp(box.top, box.bottom, 0.5 - std::sin(latitude) / scale)};
}

Path graticule(const Box& box) {
  constexpr int cells = 6;
  constexpr int steps = 24;
  Path lines;
  for (int line = 1; line < cells; ++line) {
    const double held = static_cast<double>(line) / cells;
    lines.move(project(box, held, 0));
    for (int k = 1; k <= steps; ++k) lines.line(project(box, held, static_cast<double>(k) / steps));
    lines.move(project(box, 0, held));
    for (int k = 1; k <= steps; ++k) lines.line(project(box, static_cast<double>(k) / steps, held));
  }
  return lines;
}

double draw_sphere(Canvas& canvas, const ColourMap& map, Surface surface, const Bands& bands) {
  constexpr double bottom = map_top + 196;
  const Box box{10, map_top, draw_bar(canvas, bands, map.value_label, bottom), bottom};
  const Ruler x = span_of(map.x_label, map.x);
  const Ruler y = span_of(map.y_label, map.y);
  for (std::size_t i = 0; i < map.x.size(); ++i) {
    surface.points.push_back(project(box, x.fraction(map.x[i]), y.fraction(map.y[i])));
  }
  paint(canvas, surface, bands);
  canvas.stroke(graticule(box), ink, 0.2);
  const auto mark = [&](Point at, Anchor anchor, const std::string& label, double value) {
    canvas.text(at, anchor, fitted(label, 60) + " = " + rounded(value));
  };
  const double middle = (box.left + box.right) / 2;
  mark({middle, box.top - 12}, Anchor::middle, map.y_label, y.low());
  mark({middle, bottom + 13}, Anchor::middle, map.y_label, y.high());
  mark({box.left, bottom - 8}, Anchor::start, map.x_label, x.low());
  mark({box.right + 8, bottom - 8}, Anchor::end, map.x_label, x.high());
  return bottom + 28;
}

// The label stands off the middle of the line, or off the point, on the side away from `centre`.
void draw_mark(Canvas& canvas, const MarkedPoints& mark, const std::vector<Point>& points,
               Point centre) {
  const Point first = points[mark.points.front()];
  const Point last = points[mark.points.back()];
  const double length = std::hypot(last.x - first.x, last.y - first.y);
  const auto from_middle = [&](std::size_t k) {
    return std::hypot(2 * points[k].x - first.x - last.x, 2 * points[k].y - first.y - last.y);
  };
  const Point middle = points[std::ranges::min(mark.points, {}, from_middle)];
  Point away{middle.x - centre.x, middle.y - centre.y};
  if (length > 1) {
    const Point normal{last.y - first.y, first.x - last.x};
    away = normal.x * away.x + normal.y * away.y > 0 ? normal : Point{-normal.x, -normal.y};
    Path line;
    line.move(first);
    for (const std::size_t k : mark.points) line.line(points[k]);
    canvas.stroke(line, ink, 2);
  } else {
    canvas.fill(Path().marker(middle, 0, 4), ink);
  }
  const double size = std::max(std::hypot(away.x, away.y), 1e-9);
  const Anchor anchor = away.x > size / 3    ? Anchor::start
                        : away.x < -size / 3 ? Anchor::end
                                             : Anchor::middle;
  canvas.text({middle.x + 9 * away.x / size, middle.y + 12 * away.y / size}, anchor,
              fitted(mark.label, label_room - 10));
}

double draw_diagram(Canvas& canvas, const ColourMap& map, Surface surface, const Bands& bands) {
  constexpr double bottom = map_top + 250;
  const Box room{label_room / 2, map_top + 16,
                 draw_bar(canvas, bands, map.value_label, bottom) - label_room + 16, bottom - 16};
  const Ruler x = span_of(map.x_label, map.x);
  const Ruler y = span_of(map.y_label, map.y);
  const double scale = std::min((room.right - room.left) / (x.high() - x.low()),
                                (room.bottom - room.top) / (y.high() - y.low()));
  Point centre{0, 0};
  for (std::size_t i = 0; i < map.x.size(); ++i) {
    const Point& point = surface.points.emplace_back(
        Point{(room.left + room.right + scale * (2 * map.x[i] - x.low() - x.high())) / 2,
              (room.top + room.bottom - scale * (2 * map.y[i] - y.low() - y.high())) / 2});
    centre = {centre.x + point.x / map.x.size(), centre.y + point.y / map.x.size()};
  }
  paint(canvas, surface, bands);
  for (const MarkedPoints& mark : map.marks.value_or(std::vector<MarkedPoints>()))
    draw_mark(canvas, mark, surface.points, centre);
  return bottom + 12;
}

std::string table_of(const ColourMap& map) {
  std::string csv = csv_line({map.y_label, map.x_label, map.value_label});
  // Printing numbers is slow, and most coordinates are those of a neighbour.
  std::string y;
  std::vector<std::string> x(map.columns);
  for (std::size_t i = 0; i < map.values.size(); ++i) {
    if (i == 0 || map.y[i] != map.y[i - 1]) y = csv_number(map.y[i]);
    if (i < map.columns || map.x[i] != map.x[i - map.columns])
      x[i % map.columns] = csv_number(map.x[i]);
    (((csv += y) += ',') += x[i % map.columns]) += ',';
    (csv += csv_number(map.values[i])) += '\n';
  }
  return csv;
}

}  // namespace

std::optional<Figure> draw(Heading heading, const ColourMap& map) {
  const Ruler values = span_of(map.value_label, map.values);
  if (values.empty() || (values.low() == 0 && values.high() == 0)) return std::nullopt;
  Canvas canvas;
  Surface surface{map.columns, {}, without_gaps(map.values, map.columns, values)};
  const auto draw_map = map.marks ? draw_diagram : map.sphere ? draw_sphere : draw_plane;
  const double height = draw_map(canvas, map, std::move(surface), Bands(values));
  std::string svg = canvas.finish(height, heading.title);
  return Figure{std::move(heading), std::move(svg), table_of(map)};
}

}  // namespace spinfinity::report
