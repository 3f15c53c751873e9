// An eigenproblem on a mesh that sees its coefficients, ready to give its matrices.
#pragma once

#include "engine/spectrum/inverse_iteration.hpp"
#include "engine/spectrum/order.hpp"
#include "input/model/task.hpp"

namespace spinfinity {

class Eigenproblem {
 public:
  /// The task must have a spectrum.
  explicit Eigenproblem(const Task& task);
  Eigenproblem(const Eigenproblem&) = delete;
  Eigenproblem& operator=(const Eigenproblem&) = delete;

  /// The rows, or their conjugates. The latter on a contour are the problem on its mirror image.
  struct Sheet {
    /// Of the first coordinate or of all, as they are on the real axis.
    PencilRows stated;
    SeparatedPencils pencils;
  };
  Sheet& sheet(bool is_conjugated);

  /// It is that of eigen_model.
  Model model;
  System system;
  EigenvalueOrder order;
  /// In the system's graph; no_expr on the real axis.
  Expr contour = no_expr;

 private:
  std::array<std::optional<Sheet>, 2> sheets_;
};

}  // namespace spinfinity
