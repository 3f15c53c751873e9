#include "output/report/canvas.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "output/report/escape.hpp"

namespace spinfinity::report {
namespace {

constexpr double baseline_drop = 0.35 * font_size;

// A tenth of a unit is finer than print shows. Most of a report's bytes pass through here.
std::string length_text(double length) {
  const long tenths = std::lround(std::abs(length) * 10);
  std::string text = std::to_string(tenths / 10);
  if (tenths % 10 != 0) (text += '.') += static_cast<char>('0' + tenths % 10);
  return length < 0 ? '-' + text : text;
}

double letter_width(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  if ((byte & 0xC0U) == 0x80U) return 0;
  const auto among = [&](std::string_view set) { return set.find(letter) != std::string::npos; };
  if (among(" .,:;'|()fijlrt-")) return 0.42 * font_size;
  if (among("mwMW@%") || byte > 0xE2U) return font_size;
  return (byte >= 0x80U || among("=+<>^&#") || (letter >= 'A' && letter <= 'Z') ? 0.84 : 0.64) *
         font_size;
}

}  // namespace

double text_width(std::string_view text) {
  double width = 0;
  for (const char letter : text) width += letter_width(letter);
  return width;
}

std::string fitted(std::string_view text, double width) {
  if (text_width(text) <= width) return std::string(text);
  // The end of a list of settings tells as much as its start, so the middle goes.
  const double half = (width - font_size) / 2;
  std::size_t head = 0;
  for (double used = 0; (used += letter_width(text[head])) <= half;) ++head;
  std::size_t tail = text.size();
  for (double used = 0; (used += letter_width(text[tail - 1])) <= half;) --tail;
  while (tail < text.size() && letter_width(text[tail]) == 0) ++tail;
  return std::string(text.substr(0, head)) + "…" + std::string(text.substr(tail));
}

Path& Path::add(char command, Point point) {
  (((data_ += command) += length_text(point.x)) += ' ') += length_text(point.y);
  return *this;
}

Path& Path::close() {
  data_ += 'Z';
  return *this;
}

Path& Path::box(Point corner, Point opposite) {
  return move(corner)
      .line({opposite.x, corner.y})
      .line(opposite)
      .line({corner.x, opposite.y})
      .close();
}

Path& Path::marker(Point centre, std::size_t shape, double radius) {
  struct Polygon {
    int corners;
    double turn, size;
  };
  constexpr std::array<Polygon, 4> polygons{
      {{4, 0.5, 1.25}, {3, 0, 1.4}, {4, 0, 1.3}, {3, 0.5, 1.4}}};
  shape %= polygons.size() + 1;
  if (shape == 0) {
    const std::string arc = "a" + length_text(radius) + " " + length_text(radius) + " 0 1 0 ";
    move({centre.x - radius, centre.y});
    data_ += arc + length_text(2 * radius) + " 0" + arc + length_text(-2 * radius) + " 0";
    return close();
  }
  const auto [corners, turn, size] = polygons.at(shape - 1);
  for (int corner = 0; corner < corners; ++corner) {
    const double angle = 2 * std::numbers::pi * (corner + turn) / corners;
    add(corner == 0 ? 'M' : 'L',
        {centre.x + size * radius * std::sin(angle), centre.y - size * radius * std::cos(angle)});
  }
  return close();
}

void Canvas::stroke(const Path& path, std::string_view colour, double width, bool dashed) {
  if (path.data().empty()) return;
  body_ += R"(<path fill="none" stroke=")" + std::string(colour) + R"(" stroke-width=")" +
           length_text(width) + (dashed ? R"(" stroke-dasharray="5 4" d=")" : R"(" d=")");
  (body_ += path.data()) += "\"/>\n";
}

void Canvas::fill(const Path& path, std::string_view colour) {
  if (path.data().empty()) return;
  body_ += R"(<path fill=")" + std::string(colour) + R"(" d=")";
  (body_ += path.data()) += "\"/>\n";
}

void Canvas::text(Point at, Anchor anchor, std::string_view text, std::string_view exponent) {
  constexpr std::array anchors{"start", "middle", "end"};
  body_ += "<text x=\"" + length_text(at.x) + "\" y=\"" + length_text(at.y + baseline_drop) +
           "\" text-anchor=\"" + anchors.at(static_cast<std::size_t>(anchor)) + "\">" +
           markup_text(text);
  if (!exponent.empty()) {
    body_ += R"(<tspan dy="-5" font-size="9">)" + markup_text(exponent) + "</tspan>";
  }
  body_ += "</text>\n";
}

void Canvas::upright_text(Point at, std::string_view text) {
  body_ += "<text transform=\"translate(" + length_text(at.x + baseline_drop) + " " +
           length_text(at.y) + ") rotate(-90)\" text-anchor=\"middle\">" + markup_text(text) +
           "</text>\n";
}

std::string Canvas::finish(double height, std::string_view title) const {
  const std::string wide = length_text(figure_width);
  const std::string high = length_text(height);
  return "<svg width=\"" + wide + "\" height=\"" + high + "\" viewBox=\"0 0 " + wide + " " + high +
         R"(" role="img" font-family="Helvetica, Arial, sans-serif" font-size=")" +
         length_text(font_size) + "\" fill=\"" + std::string(ink) +
         "\" stroke-linejoin=\"round\">\n<title>" + markup_text(title) +
         "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n" + body_ + "</svg>\n";
}

}  // namespace spinfinity::report
