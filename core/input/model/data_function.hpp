// Fits a function that an embedding program or an earlier result supplies.
#pragma once

#include "input/model/data_series.hpp"
#include "input/model/data_table.hpp"
#include "input/settings/supplier.hpp"

namespace spinfinity {

/// Series, and what they are functions of.
struct FittedInput {
  std::vector<SeriesArgument> arguments{};
  ComplexFit fit{};
  /// The name of an only argument that meant nothing, and so stood for space.
  std::string unknown_name{};
};

/// Matches the function's arguments with the model's coordinates, and fits it over their domain.
/// `memory` may be null.
FittedInput fit_given(const GivenFunction& function, Use use, Model& model, Scope& scope,
                      const Origin& origin, FitMemory* memory);

/// The digits to which inputs are fitted, if they have so many.
int digits_of_inputs(const Model& model);

/// Whether a name that is no space coordinate stands for time. Refuses one that only looks so.
bool means_time(const std::string& name, const Model& model, const Origin& origin);

/// The one space coordinate or, with none, time. `what` is an input that needs it.
const Axis& default_axis(const Model& model, Use use, const std::string& what,
                         const Origin& origin);

}  // namespace spinfinity
