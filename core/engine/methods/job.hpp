#pragma once

#include "engine/methods/method.hpp"

namespace spinfinity {

/// One solve, with its grid made.
template <class Real>
struct Job {
  const System& system;
  const Grid<Real>& grid;
  const Request& request;
  const Resources& resources;
  /// What the engine needs beside the solver.
  double host_bytes;
  /// It has its shape, and takes the numbers.
  Expansion& expansion;

  [[nodiscard]] std::size_t columns() const { return expansion.sets * system.form.columns_per_set; }
  /// Hands over the coefficients of the next cell.
  void add_cell(std::vector<Real> coefficients) const;
  /// Without the bits that were only to spare.
  [[nodiscard]] Numbers stored(std::vector<Real> values) const;
};

/// With its shape, and no numbers.
template <class Real>
Expansion empty_expansion(const System& system, const Grid<Real>& grid, const Request& request);

}  // namespace spinfinity
