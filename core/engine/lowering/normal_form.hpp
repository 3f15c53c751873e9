#pragma once

#include "input/model/model.hpp"

namespace spinfinity {

/// The passes that turn a stated model into one that `lower` takes.
Model normal_form(Model model);

}  // namespace spinfinity
