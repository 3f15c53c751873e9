#include "output/report/diagnostic_plots.hpp"

#include <algorithm>
#include <cmath>

#include "output/report/labels.hpp"

namespace spinfinity::report {
namespace {

using Decay = Regularity::Decay;

/// Values far below round-off are accidental, and would stretch the axis.
double floor_below(const std::vector<double>& values, int digits) {
  const double largest = values.empty() ? 0 : *std::max_element(values.begin(), values.end());
  return std::min(largest, 1.0) * std::pow(10.0, -digits - 4);
}

void lower_floor(LinePlot& plot, double floor) {
  if (floor > 0 && (plot.y.floor == 0 || floor < plot.y.floor)) plot.y.floor = floor;
}

Series fitted_law(const Regularity& law, const std::string& label) {
  Series fit{.label = "fit to " + label, .style = Style::dashed, .companion = true};
  // On a logarithmic axis the fitted range is short, and its markers would hide the line.
  const bool longer = law.kind == Decay::algebraic;
  const std::size_t first = longer ? std::max<std::size_t>(1, law.first / 2) : law.first;
  const std::size_t last = longer ? 3 * law.last / 2 : law.last;
  for (std::size_t j = first; j <= last; ++j) {
    const auto degree = static_cast<double>(j);
    fit.x.push_back(degree);
    fit.y.push_back(law.amplitude * (law.kind == Decay::algebraic ? std::pow(degree, -law.exponent)
                                                                  : std::pow(law.rate, -degree)));
  }
  return fit;
}

}  // namespace

std::string decay_text(const Regularity& regularity) {
  switch (regularity.kind) {
    case Decay::polynomial:
      return "degree " + std::to_string(regularity.degree);
    case Decay::geometric:
      return "rate " + rounded(regularity.rate, regularity.rate < 10 ? 2 : 3);
    case Decay::algebraic:
      return "slope −" + fixed(regularity.exponent, 1);
    case Decay::subgeometric:
      return "subgeometric";
    default:
      return "unresolved";
  }
}

void add_spectrum(LinePlot& plot, const Spectrum& spectrum, const std::string& label, int digits) {
  const Regularity& law = spectrum.regularity;
  plot.x.label = "degree j";
  if (law.kind == Decay::algebraic) plot.x.scale = Scale::log;
  plot.y.label = "size of Chebyshev coefficient";
  plot.y.scale = Scale::log;
  lower_floor(plot, floor_below(spectrum.magnitudes, digits));

  Series series{label + ": " + decay_text(law), {}, spectrum.magnitudes, Style::points};
  for (std::size_t j = 0; j < series.y.size(); ++j) series.x.push_back(static_cast<double>(j));
  if (law.kind == Decay::polynomial) series.style = Style::line_and_points;
  plot.series.push_back(std::move(series));
  if (law.kind == Decay::algebraic || law.kind == Decay::geometric) {
    plot.series.push_back(fitted_law(law, label));
  }
}

void add_residual(LinePlot& plot, const Result& result, const ConstraintProfile& profile,
                  const std::string& label) {
  const Solution& solution = result.solution;
  const std::size_t coordinate = solution.parts[profile.part].cells[0].axes[0].coordinate;
  plot.x.label = symbol(solution.coordinates[coordinate].name);
  plot.y.label = "absolute residual";
  plot.y.scale = Scale::log;
  lower_floor(plot, floor_below(profile.residuals, solution.digits));
  plot.series.push_back({label, profile.positions, profile.residuals});
}

}  // namespace spinfinity::report
