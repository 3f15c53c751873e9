// Plots as plain data, and their drawing as SVG. docs/reports.md says why no library draws them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace spinfinity::report {

struct Heading {
  /// The stem of the figure's files.
  std::string name;
  std::string title;
  std::string caption{};
};

struct Figure {
  Heading heading;
  /// An <svg> element as a page takes it, without the namespace.
  std::string svg;
  std::string csv;
};

enum class Scale : std::uint8_t { linear, log };

struct Axis {
  std::string label{};
  Scale scale = Scale::linear;
  /// On a logarithmic scale, values up to this are left out of the drawing.
  double floor = 0;
};

enum class Style : std::uint8_t { line, points, line_and_points, dashed };

struct Series {
  std::string label{};
  /// A point that is not finite breaks the line.
  std::vector<double> x{}, y{};
  Style style = Style::line;
  /// It belongs to the series before it, as a fit does: same colour, and not in the legend.
  bool companion = false;
};

struct LinePlot {
  Axis x{}, y{};
  std::vector<Series> series{};
};

/// A line or a point of a diagram, by the indices of its points in the map.
struct MarkedPoints {
  std::string label;
  std::vector<std::size_t> points;
};

/// Values on a curved grid, as filled contours.
struct ColourMap {
  std::string x_label{}, y_label{}, value_label{};
  std::size_t columns = 0;
  /// [row][column]
  std::vector<double> x{}, y{}, values{};
  /// The rows run from pole to pole, and the columns once around.
  bool sphere = false;
  /// If set it is a diagram: these are named in place of the axes, which have one scale.
  std::optional<std::vector<MarkedPoints>> marks{};
};

/// Named quantities on one axis.
struct DotPlot {
  struct Row {
    std::string label;
    std::vector<double> values;
    /// A bar, if they differ.
    double low = 0, high = 0;
    bool highlighted = false;
  };
  Axis axis{};
  std::vector<Row> rows{};
};

// Each gives nothing if there is nothing to see.
std::optional<Figure> draw(Heading heading, const LinePlot& plot);
std::optional<Figure> draw(Heading heading, const ColourMap& map);
std::optional<Figure> draw(Heading heading, const DotPlot& plot);

}  // namespace spinfinity::report
