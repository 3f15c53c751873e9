// Inputs that this layer cannot open itself: HDF5 files, stored results, and the objects of a
// program that embeds the engine.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>

#include "foundation/expression/piecewise_series.hpp"

namespace spinfinity {

/// A function that can be evaluated anywhere in its domain.
struct GivenFunction {
  /// The coordinates that it takes. Empty names stand for those of space, in order.
  std::vector<std::string> arguments{};
  /// Whether each name must mean something to the run. If not, unknown ones may stand for space.
  bool has_exact_names = false;
  /// Gives the real part and, if there is one, the imaginary part.
  std::function<Columns<double>(const Columns<double>&)> rounded{};
  /// The same, if it has more than 16 digits.
  std::function<Columns<Big>(const Columns<Big>&)> precise{};
  int digits = 16;
  /// If it is a series on each cell of a mesh: for each argument, the breaks.
  std::optional<Columns<Big>> breaks{};
  /// Its own absolute error, and the size by which to judge that, if it is larger than the
  /// function.
  double error = 0, size = 0;
  /// For a slice of an evolution: the relative error of the whole state, and that which the
  /// evolution had been solved to.
  std::optional<double> inherited{};
  double solved_to = 0;
};

/// What a run needs a function for.
struct Need {
  /// The run's coordinates. Time has no name if there is none.
  std::string time{};
  std::vector<std::string> space{};
  /// The start and the end of each periodic one.
  std::map<std::string, std::pair<double, double>> periodic{};
  /// The start of time, if the function is wanted there only.
  std::optional<Big> start{};
  std::filesystem::path directory{};
};

class Supplier {
 public:
  virtual ~Supplier() = default;
  /// The samples that a setting names, as CSV; nothing if it names none that this can read.
  [[nodiscard]] virtual std::optional<std::string> samples(
      const Value& setting, const std::filesystem::path& directory) const = 0;
  /// The function that a setting names. Nothing if it is a result that has no such output.
  [[nodiscard]] virtual std::optional<GivenFunction> function(const Value& setting,
                                                              const Need& need) const = 0;
};

}  // namespace spinfinity
