#include "plugins/solvers/equations.hpp"

#include <cmath>

namespace spinfinity::test {
namespace {

double itself(double x) { return x; }
double one(double /*x*/) { return 1; }

Model space_time(std::size_t fields, std::size_t space, std::size_t time, Grid grid) {
  Model model(fields);
  model.add_axis(SPF_TIME, grid, time);
  model.add_axis(SPF_SPACE, Grid::lobatto, space);
  return model;
}

Model plane(std::size_t first, std::size_t second) {
  Model model(1);
  model.add_axis(SPF_SPACE, Grid::lobatto, first);
  model.add_axis(SPF_SPACE, Grid::lobatto, second);
  return model;
}

/// One at the nodes from `first` to `last` of an axis, and zero at the others.
Profile mask(const Model& model, std::size_t axis, std::size_t first, std::size_t last) {
  return [low = model.nodes(axis)[first], high = model.nodes(axis)[last]](double x) {
    return x >= low && x <= high ? 1.0 : 0.0;
  };
}

/// Adds a term to the boundary row at one node of space.
void add_at(Model& model, std::size_t node, std::size_t row, std::size_t field, double scale,
            Matrix in_space, Matrix in_time = value) {
  model.add(row, field, scale, {{in_time}, {in_space, mask(model, 1, node, node)}});
}

double interior(double x) { return x > 0 && x < 1 ? 1 : 0; }
double ends(double x) { return 1 - interior(x); }

}  // namespace

TimeMap power_map(int order) {
  return {[=](double x) { return 1 - std::pow(1 - x, order); },
          [=](double x) { return order * std::pow(1 - x, order - 1); },
          [=](double x) { return (1 - x) / order; }};
}

TimeMap exp_map() {
  return {[](double x) { return x < 1 ? 1 - std::exp(x / (x - 1)) : 1; },
          [](double x) { return x < 1 ? std::exp(x / (x - 1)) / (1 - x) / (1 - x) : 0; },
          [](double x) { return (1 - x) * (1 - x); }};
}

Model beta(int ell, std::size_t space, std::size_t time, Grid grid, const TimeMap& map) {
  Model model = space_time(5, space, time, grid);
  const double l0 = std::sqrt(ell * (ell + 1.0));
  const double l1 = std::sqrt((ell - 1.0) * (ell + 2));
  const std::vector<std::vector<double>> couplings{{1.0 - ell, l1, 0, 0, 0},
                                                   {-l1 / 2, 1, l0 / 2, 0, 0},
                                                   {0, -l0 / 2, 0, l0 / 2, 0},
                                                   {0, 0, -l0 / 2, -1, l1 / 2},
                                                   {0, 0, 0, -l1, ell - 1.0}};
  const Profile rising = [&](double x) { return 1 + map.map(x); };
  const Profile weighted = [&](double x) { return rising(x) * map.rate(x); };
  model.add(0, 0, -1, {{slope, [&](double x) { return rising(x) * map.lapse(x); }}, {}});
  model.add(0, 0, -2, {{}, {slope, itself}});
  for (std::size_t row = 0; row < 5; ++row) {
    if (row > 0) model.add(row, row, -1, {{slope, rising}, {}});
    if (row > 0 && row < 4) model.add(row, row, -1, {{value, map.rate}, {slope, itself}});
    const Profile& weight = row == 0 ? rising : row < 4 ? weighted : map.rate;
    for (std::size_t field = 0; field < 5; ++field) {
      if (couplings[row][field] != 0)
        model.add(row, field, couplings[row][field], {{value, weight}, {}});
    }
  }
  return model;
}

Model heat(std::size_t space, std::size_t time, const Profile& rate) {
  Model model = space_time(1, space, time, Grid::radau);
  model.add(0, 0, 1, {{slope}, {value, interior}});
  model.add(0, 0, -1, {{value, rate}, {curvature, interior}});
  model.add(0, 0, 1, {{}, {value, [](double x) { return x == 0 ? 1.0 : 0.0; }}});
  model.add(0, 0, 1, {{}, {slope_at_end, [](double x) { return x == 1 ? 1.0 : 0.0; }}});
  return model;
}

Model regge_wheeler(std::size_t space, std::size_t time) {
  Model model = space_time(2, space, time, Grid::radau);
  model.add(0, 0, 1, {{slope}, {}});
  model.add(0, 1, -1, {{}, {}});
  model.add(1, 1, 1, {{slope}, {value, [](double s) { return 1 + s; }}});
  model.add(1, 0, -1, {{}, {curvature, [](double s) { return s * s * (1 - s); }}});
  model.add(1, 0, -1, {{}, {slope, [](double s) { return s * (2 - 3 * s); }}});
  model.add(1, 1, -1, {{}, {slope, [](double s) { return 1 - 2 * s * s; }}});
  model.add(1, 1, 2, {{value, one}, {value, itself}});
  model.add(1, 0, 1, {{}, {value, [](double s) { return 6 - 3 * s; }}});
  return model;
}

Model flat_wave(int ell, std::size_t points, Grid grid) {
  Model model = space_time(2, points, points, grid);
  const Profile rising = [](double t) { return 1 + t; };
  model.add(0, 0, 1, {{slope, rising}, {}});
  model.add(0, 0, 1, {{}, {slope, itself}});
  model.add(0, 1, -1, {{value, rising}, {}});
  model.add(1, 1, 1, {{slope, [](double t) { return 1 - t * t; }}, {}});
  model.add(1, 1, 1, {{value, rising}, {slope, itself}});
  model.add(1, 0, -1, {{}, {curvature, [](double s) { return s * s; }}});
  model.add(1, 1, -2, {{value, itself}, {}});
  model.add(1, 0, ell * (ell + 1.0), {{}, {}});
  return model;
}

Model outflow(std::size_t space, std::size_t time) {
  Model model = space_time(1, space, time, Grid::gauss);
  model.add(0, 0, 1, {{slope}, {}}, [](const Point& p) { return 1 / (1 + p[0] * p[1]); });
  model.add(0, 0, 1, {{}, {slope}},
            [](const Point& p) { return std::sin(p[1] - 0.3 - 0.4 * p[0]); });
  model.add(0, 0, 2, {{}, {}});
  return model;
}

Model hyperdiffusion(std::size_t space, std::size_t time) {
  Model model = space_time(1, space, time, Grid::radau);
  const Profile inside = mask(model, 1, 2, space - 3);
  model.add(0, 0, 1, {{slope}, {value, inside}});
  model.add(0, 0, 1, {{}, {fourth, inside}});
  add_at(model, 0, 0, 0, 1, value_at_start);
  add_at(model, 1, 0, 0, 1, slope_at_start);
  add_at(model, space - 2, 0, 0, 1, slope_at_end);
  add_at(model, space - 1, 0, 0, 1, value_at_end);
  return model;
}

Model dispersion(std::size_t space, std::size_t time) {
  Model model = space_time(1, space, time, Grid::radau);
  const Profile inside = mask(model, 1, 1, space - 3);
  model.add(0, 0, 1, {{slope}, {value, inside}});
  model.add(0, 0, 1, {{}, {third, inside}});
  add_at(model, 0, 0, 0, 1, value_at_start);
  add_at(model, 0, 0, 0, -1, value_at_end);
  add_at(model, space - 2, 0, 0, 1, slope_at_end);
  add_at(model, space - 2, 0, 0, -0.5, slope_at_start);
  add_at(model, space - 1, 0, 0, 1, value_at_end);
  add_at(model, space - 1, 0, 0, 1, value_at_start);
  return model;
}

Model heat_with_potential(std::size_t space, std::size_t time) {
  Model model = space_time(2, space, time, Grid::radau);
  model.add(0, 0, 1, {{slope}, {value, interior}});
  model.add(0, 0, -1, {{}, {curvature, interior}});
  model.add(0, 1, -1, {{}, {value, interior}});
  model.add(1, 1, 1, {{}, {curvature, interior}});
  model.add(1, 0, -1, {{}, {value, interior}});
  for (const std::size_t field : {0, 1}) model.add(field, field, 1, {{}, {value, ends}});
  return model;
}

Model constrained_drift(std::size_t space, std::size_t time) {
  Model model = space_time(2, space, time, Grid::radau);
  model.add(0, 0, 1, {{slope}, {}});
  model.add(0, 1, -1, {{}, {}});
  model.add(1, 0, 1, {{}, {}});
  return model;
}

Model characteristic_wave(std::size_t space, std::size_t time) {
  Model model = space_time(2, space, time, Grid::radau);
  for (const std::size_t field : {0, 1}) {
    model.add(field, field, 1, {{slope}, {value, interior}});
    model.add(field, 1 - field, -1, {{}, {slope, interior}});
  }
  for (const std::size_t node : {std::size_t{0}, space - 1}) {
    // The wave u + sign v leaves here.
    const double sign = node == 0 ? 1 : -1;
    add_at(model, node, 0, 0, 1, value, slope);
    add_at(model, node, 0, 1, sign, node == 0 ? value_at_start : value_at_end, slope);
    add_at(model, node, 0, 1, -1, slope);
    add_at(model, node, 0, 0, -sign, slope);
    add_at(model, node, 1, 0, 1, value);
    add_at(model, node, 1, 1, -sign, value);
  }
  return model;
}

Model poisson(std::size_t first, std::size_t second) {
  Model model = plane(first, second);
  model.add(0, 0, 1, {{curvature, interior}, {value, interior}});
  model.add(0, 0, 1, {{value, interior}, {curvature, interior}});
  model.add(0, 0, 1, {{value, ends}, {}});
  model.add(0, 0, 1, {{value, interior}, {value, ends}});
  return model;
}

Model degenerate_poisson(std::size_t first, std::size_t second, bool x_first) {
  Model model = plane(first, second);
  const auto add = [&](double scale, const Along& x, const Along& y) {
    model.add(0, 0, scale, {x_first ? x : y, x_first ? y : x});
  };
  add(1, {curvature, [](double x) { return x * (1 - x); }}, {value, interior});
  add(1, {slope, [](double x) { return 1 - 2 * x; }}, {value, interior});
  add(1, {}, {curvature, interior});
  add(-1, {}, {value, interior});
  add(1, {}, {value, ends});
  return model;
}

Model membrane(std::size_t first, std::size_t second, std::size_t time, const Mixed& speed) {
  Model model = space_time(2, first, time, Grid::radau);
  model.add_axis(SPF_SPACE, Grid::lobatto, second);
  const Along inside{value, interior};
  model.add(0, 0, 1, {{slope}, {}, {}});
  model.add(0, 1, -1, {{}, {}, {}});
  model.add(1, 1, 1, {{slope}, inside, inside});
  model.add(1, 0, 0.25, {{slope}, inside, {slope, interior}});
  model.add(1, 0, -1, {{}, {curvature, interior}, inside}, speed);
  model.add(1, 0, -1, {{}, inside, {curvature, interior}}, speed);
  model.add(1, 0, -0.5, {{}, {slope, interior}, {slope, interior}}, speed);
  model.add(1, 0, 1, {{}, {value, ends}, {}});
  model.add(1, 0, 1, {{}, inside, {slope, ends}});
  return model;
}

}  // namespace spinfinity::test
