#include "output/report/frame.hpp"

#include <algorithm>
#include <cmath>

namespace spinfinity::report {
namespace {

constexpr double box_height = 270;
constexpr double tick_length = 4;
constexpr int most_vertical_ticks = 10;

}  // namespace

double widest(const std::vector<Tick>& ticks) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, tick.width());
  return width;
}

void draw_horizontal_axis(Canvas& canvas, const Ruler& ruler, const Box& box, bool grid) {
  Path lines;
  Path marks;
  marks.move({box.left, box.bottom}).line({box.right, box.bottom});
  for (const Tick& tick : ruler.ticks_across(box.right - box.left)) {
    const double x = std::lerp(box.left, box.right, ruler.fraction(tick.value));
    if (grid) lines.move({x, box.top}).line({x, box.bottom});
    marks.move({x, box.bottom}).line({x, box.bottom + tick_length});
    if (x - tick.width() / 2 < 0 || x + tick.width() / 2 > figure_width) continue;
    canvas.text({x, box.bottom + 15}, Anchor::middle, tick.text, tick.exponent);
  }
  canvas.stroke(lines, faint_ink, 0.8);
  canvas.stroke(marks, ink, 0.8);
  canvas.text({(box.left + box.right) / 2, box.bottom + 34}, Anchor::middle,
              fitted(ruler.axis().label, box.right - box.left));
}

Frame::Frame(Ruler x, Ruler y, double top, double right)
    : x_(std::move(x)),
      y_(std::move(y)),
      y_ticks_(y_.ticks(most_vertical_ticks)),
      box_{widest(y_ticks_) + 32, top, right, top + box_height} {}

Point Frame::place(double x, double y) const {
  return {std::lerp(box_.left, box_.right, x_.fraction(x)),
          std::lerp(box_.bottom, box_.top, y_.fraction(y))};
}

void Frame::draw_axes(Canvas& canvas, bool grid) const {
  Path lines;
  Path marks;
  marks.move({box_.left, box_.top}).line({box_.left, box_.bottom});
  for (const Tick& tick : y_ticks_) {
    const double y = std::lerp(box_.bottom, box_.top, y_.fraction(tick.value));
    if (grid) lines.move({box_.left, y}).line({box_.right, y});
    marks.move({box_.left - tick_length, y}).line({box_.left, y});
    canvas.text({box_.left - 7, y}, Anchor::end, tick.text, tick.exponent);
  }
  canvas.stroke(lines, faint_ink, 0.8);
  draw_horizontal_axis(canvas, x_, box_, grid);
  canvas.stroke(marks, ink, 0.8);
  canvas.upright_text({12, (box_.top + box_.bottom) / 2}, fitted(y_.axis().label, box_height));
}

}  // namespace spinfinity::report
