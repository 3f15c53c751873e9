// SVG primitives. The y axis points down.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace spinfinity::report {

inline constexpr double font_size = 12;
inline constexpr double figure_width = 480;
inline constexpr std::string_view ink = "#24292f";
inline constexpr std::string_view faint_ink = "#e6e8eb";

struct Point {
  double x, y;
};

/// An upper bound for common sans-serif fonts, since the viewer chooses the font.
double text_width(std::string_view text);
/// Cuts text to a width.
std::string fitted(std::string_view text, double width);

class Path {
 public:
  Path& move(Point to) { return add('M', to); }
  Path& line(Point to) { return add('L', to); }
  Path& close();
  Path& box(Point corner, Point opposite);
  /// One of several shapes, so that series differ without their colours.
  Path& marker(Point centre, std::size_t shape, double radius);

  [[nodiscard]] const std::string& data() const { return data_; }

 private:
  Path& add(char command, Point point);
  std::string data_;
};

enum class Anchor : std::uint8_t { start, middle, end };

class Canvas {
 public:
  void stroke(const Path& path, std::string_view colour, double width, bool dashed = false);
  void fill(const Path& path, std::string_view colour);
  /// The point is at half the height of the letters.
  void text(Point at, Anchor anchor, std::string_view text, std::string_view exponent = {});
  /// Centred, and reading upward.
  void upright_text(Point at, std::string_view text);

  /// The <svg> element.
  [[nodiscard]] std::string finish(double height, std::string_view title) const;

 private:
  std::string body_;
};

}  // namespace spinfinity::report
