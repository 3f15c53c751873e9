// A solution as plain data: coefficients and formulas. It needs no plugin to be evaluated, and
// solution.h5 holds exactly this.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "foundation/numeric/big.hpp"

namespace spinfinity {

class Callback;

enum class Role : std::uint8_t { time = 1, space = 2, label = 4 };

/// Numbers at the run's precision: always as doubles, and above 16 digits in full as well.
struct Numbers {
  std::vector<double> rounded{};
  std::vector<Big> precise{};
};

// Besides what run files allow, stored formulas use these names:
//   $NAME                          a coordinate, or an output that comes earlier in the list
//   $$unit                         in a map: the grid's coordinate, in [0, 1]
//   $$field(part, set, field, ...) a solved field, then its order of derivative by each axis
//   $$scalar(part, set, index)     a scalar of a part

struct Coordinate {
  std::string name;
  Role role = Role::time;
  /// Constant formulas.
  std::string start{}, end{};
  /// A periodic label takes any value.
  bool periodic = false;
};

/// One direction of a patch.
struct PatchAxis {
  /// Index into Solution::coordinates.
  std::size_t coordinate = 0;
  /// The plugins that were used, for the record.
  std::string basis{}, map{};
  /// Constant formulas. The coordinate is start + (end - start) * position.
  std::string start{}, end{};
  /// A formula of $$unit and, for space, of time.
  std::string position{};
  /// log(1 - position) in a form that does not cancel; empty unless the map gave one.
  std::string log_gap{};
  /// The grid in $$unit, ascending, with the start of time. There is one coefficient for each.
  std::vector<double> nodes{};
};

/// A box of the domain with one expansion in the polynomials T_j(2 unit - 1).
struct Patch {
  std::vector<PatchAxis> axes;
  /// [set][component][field][axis 0]...; the components are the real and the imaginary part.
  Numbers coefficients{};
  /// Relative to the part's largest value.
  double error_estimate = 0;
};

/// One solved problem. Its patches are its time slabs, in order.
struct Part {
  std::string name;
  std::string equation{};
  std::vector<std::string> fields{};
  /// How many data sets were solved.
  std::size_t sets = 1;
  /// 1 for real, 2 for complex.
  std::size_t components = 1;
  std::vector<Patch> patches{};
  std::vector<std::string> scalar_names{};
  /// [set][component][scalar]
  Numbers scalars{};
};

struct Output {
  std::string name;
  std::string formula;
};

struct Solution {
  int digits = 16;
  bool complex = false;
  /// Time first, then space, then labels.
  std::vector<Coordinate> coordinates{};
  std::vector<Part> parts{};
  std::vector<Output> outputs{};
  /// Plugins' functions that the formulas call, as "@name(...)". Only their names can be stored,
  /// so after loading, `callbacks` is empty until attach_callbacks fills it.
  std::vector<std::string> callback_names{};
  std::vector<std::shared_ptr<const Callback>> callbacks{};
};

}  // namespace spinfinity
