#pragma once

#include "foundation/support/value.hpp"
#include "output/report/page.hpp"

namespace spinfinity {

/// The report of a comparison or a sweep. It keeps a bounded digest of the runs that pass through.
class StudyReport {
 public:
  /// `study` is the tree, which must outlive it. That of a sweep lacks the runs.
  explicit StudyReport(const Value& study);

  void add(const Value& run);
  [[nodiscard]] std::vector<report::File> finish() const;

 private:
  /// The runs that differ only in the key `along_`.
  struct Trend {
    std::string label;
    std::size_t seen = 0;
    /// For each run: the key's value, then the quantities.
    std::vector<std::vector<double>> points{};
  };

  void add_to_trend(const Value& run);
  void add_to_tracks(const Value& run);
  void add_dots(const Value& run);
  [[nodiscard]] report::LinePlot trend_plot(std::size_t x, std::size_t y) const;
  void add_figures(report::Page& page) const;

  const Value& study_;
  /// The varied key that curves run along; empty if none has numbers.
  std::string along_;
  /// Of a curve's runs, one in so many is drawn.
  std::size_t thinning_;
  /// The names of what is drawn against the key.
  std::vector<std::string> quantities_;
  std::vector<Trend> trends_;
  report::LinePlot tracks_{{"real part"}, {"imaginary part"}};
  Value tracked_settings_;
  bool trends_omitted_ = false;
  report::DotPlot errors_, times_;
  report::Table runs_, failures_;
  Value versions_;
};

}  // namespace spinfinity
