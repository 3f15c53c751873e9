#include "input/model/data_function.hpp"

#include <algorithm>

#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/rewrite.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/fit_memory.hpp"

namespace spinfinity {
namespace {

std::string coordinate_names(const Model& model) {
  std::vector<std::string> names;
  for (const Axis& axis : model.axes) names.push_back(axis.name);
  return join(names);
}

/// A coordinate, a constant, or a quantity that the equation defines by them, such as a radius.
/// no_expr if the name means nothing.
Expr named_argument(const std::string& name, Model& model, Scope& scope, const Origin& origin) {
  const Expr value = name.empty() ? no_expr : scope.value(name);
  if (value == no_expr)
    return means_time(name, model, origin) ? model.graph.coordinate(time_axis) : no_expr;
  if (model.graph.has(value, trait::unknown)) {
    refuse(origin, "the function takes '" + name +
                       "', which holds a field. A function may take only " +
                       coordinate_names(model) + "; write a term in the fields as a formula");
  }
  constexpr Traits barred =
      (trait::variable & ~trait::position) | trait::complex | trait::derivative;
  if (model.graph.has(value, barred)) {
    refuse(origin, "the function takes '" + name +
                       "', which is neither a real constant nor a real function of " +
                       coordinate_names(model) + "; rename the argument, or write a formula");
  }
  return value;
}

/// Arguments that mean nothing stand for the coordinates in order, if that leaves no doubt.
void bind_in_order(std::vector<Expr>& values, const GivenFunction& function, Use use, Model& model,
                   const Origin& origin) {
  const std::vector<std::string>& names = function.arguments;
  const auto unknown = static_cast<std::size_t>(std::ranges::count(values, no_expr));
  const bool are_dummies = !function.has_exact_names && unknown == names.size();
  if (names.size() == 1 && are_dummies) {
    values[0] = model.graph.coordinate(
        default_axis(model, use, "a function that names no coordinate", origin).index);
    return;
  }
  const std::span<const Axis> in_order =
      unknown == model.space().size() ? model.space() : model.axes;
  for (std::size_t k = 0, next = 0; k < names.size(); ++k) {
    if (values[k] != no_expr) continue;
    if (names[k].empty() ? unknown != in_order.size()
                         : !are_dummies || unknown != model.space().size()) {
      refuse(origin,
             "it takes " +
                 (names[k].empty() ? counted(names.size(), "coordinate") : "'" + names[k] + "'") +
                 ", but the coordinates are " + coordinate_names(model));
    }
    values[k] = model.graph.coordinate(in_order[next++].index);
  }
}

std::vector<Expr> bind_arguments(const GivenFunction& function, Use use, Model& model, Scope& scope,
                                 const Origin& origin) {
  Graph& graph = model.graph;
  std::vector<Expr> values;
  values.reserve(function.arguments.size());
  for (const std::string& name : function.arguments)
    values.push_back(named_argument(name, model, scope, origin));
  bind_in_order(values, function, use, model, origin);
  if (use != Use::initially || model.time() == nullptr) return values;
  const Expr time = graph.coordinate(time_axis);
  if (values == std::vector{time} && !model.space().empty() && !function.has_exact_names) {
    model.warnings.push_back(origin.location() + ": the function's '" + function.arguments[0] +
                             "' is the time, so these data are the same everywhere; for a "
                             "function of space, name its argument " +
                             model.space().front().name);
  }
  for (Expr& value : values) value = substitute(graph, value, time, model.time()->start);
  return values;
}

/// The function, of the series' arguments. Real is long double or Big.
template <class Real>
class BoundFunction {
 public:
  BoundFunction(const GivenFunction& function, const Graph& graph, const std::vector<Expr>& values,
                const std::vector<SeriesArgument>& arguments, const Origin& origin)
      : function_(function),
        graph_(graph),
        values_(values),
        arguments_(arguments),
        origin_(origin) {}

  ComplexFit fit(double rounding, FitMemory* memory) {
    FitRequest<Real> request{{}, edges(), rounding, function_.size, function_.breaks.has_value()};
    request.is_compactified = arguments_.size() == 1 && arguments_[0].centre;
    int count = 0;
    const auto fit_part = [&] {
      return memory != nullptr
                 ? memory->fit_function(origin_.key + " " + std::to_string(count++), request)
                 : fit_function(request);
    };
    ComplexFit parts;
    for (std::size_t part = 0; part < parts_; ++part) {
      request.function = [&](const Columns<Real>& points) { return sample(points, part); };
      parts.push_back(fit_part());
      if (parts[0].powers == std::array<double, 2>{}) request.least_size = parts[0].size;
      if (part == 0 && parts_ > 1 && imaginary_size_ > 2 * parts[0].size &&
          request.least_size < imaginary_size_ && parts[0].powers == std::array<double, 2>{}) {
        // A real part that is only the rounding of the imaginary one needs no fit of its own.
        request.least_size = imaginary_size_;
        parts[0] = fit_part();
      }
    }
    return parts;
  }

 private:
  // A function of doubles is called on doubles.
  static Real admitted(const Real& x) { return is_big<Real> ? x : Real(static_cast<double>(x)); }

  [[nodiscard]] Columns<Real> edges() const {
    Columns<Real> lines;
    for (const SeriesArgument& argument : arguments_) {
      const Real low = admitted(constant_value<Real>(graph_, argument.ends[0]));
      const Real high = admitted(constant_value<Real>(graph_, argument.ends[1]));
      std::vector<Real>& line = lines.emplace_back(1, low);
      const Real margin = (high - low) * 1e-13;
      for (std::size_t k = 0; function_.breaks && k < values_.size(); ++k) {
        if (graph_[values_[k]].op != Op::symbol ||
            graph_.symbol_of(values_[k]).index != argument.axis->index)
          continue;
        for (const Big& point : (*function_.breaks)[k]) {
          const Real x = admitted(argument.at(convert<Real>(point)));
          if (x > line.back() + margin && x < high - margin) line.push_back(x);
        }
      }
      line.push_back(high);
    }
    return lines;
  }

  std::vector<Real> sample(const Columns<Real>& points, std::size_t part) {
    const std::size_t count = points[0].size();
    PerAxis<std::vector<Real>> coordinates;
    for (std::size_t k = 0; k < arguments_.size(); ++k) {
      // The map of an infinite axis would magnify the rounding of its argument.
      const SeriesArgument& argument = arguments_[k];
      for (const Real& x : points[k])
        coordinates[argument.axis->index].push_back(argument.centre ? argument.coordinate_at(x)
                                                                    : admitted(x));
    }
    Evaluation<Real> at(graph_, [&](const Symbol& symbol, Evaluation<Real>& /*unused*/) {
      return Array<Real>::list(coordinates[symbol.index]);
    });
    using Given = std::conditional_t<is_big<Real>, Big, double>;
    Columns<Given> given;
    for (const Expr value : values_)
      given.push_back(convert_all<Given>(at(value).spread({count, 1, 1, 1})));
    Columns<Given> found;
    if constexpr (is_big<Real>) {
      found = function_.precise(given);
    } else {
      found = function_.rounded(given);
    }
    parts_ = std::max(parts_, found.size());
    found.resize(2, std::vector<Given>(count));
    for (std::size_t p = 0; p < count; ++p) {
      if (std::isfinite(magnitude(found[0][p]) + magnitude(found[1][p]))) continue;
      std::vector<std::string> place;
      for (const SeriesArgument& argument : arguments_)
        place.push_back(argument.axis->name + " = " +
                        shortest(static_cast<double>(coordinates[argument.axis->index][p])));
      refuse(origin_,
             "the function is not finite at " + join(place) + ", which is inside the domain");
    }
    imaginary_size_ = std::max(imaginary_size_, largest(found[1]));
    return convert_all<Real>(found[part]);
  }

  const GivenFunction& function_;
  const Graph& graph_;
  const std::vector<Expr>& values_;
  const std::vector<SeriesArgument>& arguments_;
  const Origin& origin_;
  std::size_t parts_ = 1;
  double imaginary_size_ = 0;
};

}  // namespace

int digits_of_inputs(const Model& model) {
  // Up to the default goal the run is in double. Beyond it, the engine may add digits as it goes.
  constexpr int default_goal = 12, spare = 8;
  return model.digits > default_goal ? model.digits + spare : 16;
}

bool means_time(const std::string& name, const Model& model, const Origin& origin) {
  if (model.time() == nullptr) return false;
  if (name == model.time()->name || lower_case(name) == "time") return true;
  // An equation may have several times, so these are not taken for its own.
  if (name == "t" || name == "tau") {
    refuse(origin, "'" + name + "' looks like a time, but the coordinates are " +
                       coordinate_names(model) + "; use the name of the one that is meant");
  }
  return false;
}

const Axis& default_axis(const Model& model, Use use, const std::string& what,
                         const Origin& origin) {
  if (model.space().size() == 1) return model.space().front();
  if (!model.space().empty())
    refuse(origin, what + " is one of the space coordinate, but there are several: " +
                       coordinate_names(model));
  if (use == Use::initially || model.time() == nullptr)
    refuse(origin,
           what + " is one of space, and this equation has no space coordinate; expected a number");
  return *model.time();
}

FittedInput fit_given(const GivenFunction& function, Use use, Model& model, Scope& scope,
                      const Origin& origin, FitMemory* memory) {
  const std::vector<Expr> values = bind_arguments(function, use, model, scope, origin);
  FittedInput input;
  if (const std::vector<std::string>& names = function.arguments;
      names.size() == 1 && scope.value(names[0]) == no_expr && !means_time(names[0], model, origin))
    input.unknown_name = names[0];
  for (const Axis& axis : model.axes) {
    const auto uses = [&](Expr value) { return model.graph.has(value, trait::along(axis.index)); };
    if (std::ranges::any_of(values, uses)) input.arguments.emplace_back(model.graph, axis);
  }
  // A constant is a series of one term along any axis.
  if (input.arguments.empty()) input.arguments.emplace_back(model.graph, model.axes.back());
  const int digits =
      std::min(digits_of_inputs(model), function.digits > 16 ? function.digits + 2 : 16);
  const PrecisionScope precision(working_bits(digits));
  input.fit =
      digits > 16
          ? BoundFunction<Big>(function, model.graph, values, input.arguments, origin)
                .fit(std::pow(10.0, -digits), memory)
          : BoundFunction<long double>(function, model.graph, values, input.arguments, origin)
                .fit(epsilon<double>(), memory);
  return input;
}

}  // namespace spinfinity
