// The box in which data are drawn, with its axes.
#pragma once

#include "output/report/canvas.hpp"
#include "output/report/ruler.hpp"

namespace spinfinity::report {

/// The room below a box for the ticks and the label of its horizontal axis.
inline constexpr double axis_height = 46;

struct Box {
  double left, top, right, bottom;
};

double widest(const std::vector<Tick>& ticks);

/// Draws the axis along the bottom of a box, and if asked, grid lines up through it.
void draw_horizontal_axis(Canvas& canvas, const Ruler& ruler, const Box& box, bool grid);

class Frame {
 public:
  /// The rulers must be padded. The box begins right of the widest tick, and ends by `right`.
  Frame(Ruler x, Ruler y, double top, double right);

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] bool shows(double x, double y) const { return x_.shows(x) && y_.shows(y); }
  [[nodiscard]] Point place(double x, double y) const;
  void draw_axes(Canvas& canvas, bool grid) const;

 private:
  Ruler x_, y_;
  std::vector<Tick> y_ticks_;
  Box box_;
};

}  // namespace spinfinity::report
