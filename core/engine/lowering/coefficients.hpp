// The model's rows in its own coordinates, frozen at a point. This tells, before any solve, how
// large its fields will be, how fast they can grow and how thin their layers can be.
#pragma once

#include "engine/lowering/typical_state.hpp"
#include "foundation/expression/complex.hpp"
#include "foundation/expression/evaluation.hpp"
#include "foundation/expression/ranges.hpp"
#include "foundation/numeric/series.hpp"
#include "foundation/numeric/small_dense.hpp"
#include "input/model/model.hpp"

namespace spinfinity {

/// Its expressions are in the graph that it was made with, which each function takes again.
struct Coefficients {
  struct Entry {
    std::size_t row, field;
    Orders orders;
    Parts value;
    /// Of a non-linear term: its value about any solution, whose fields are solved_field symbols.
    std::optional<Parts> about_a_solution{};
  };

  Coefficients() = default;
  /// `graph` is a copy of the model's. Non-linear rows are linearised about the state.
  Coefficients(Graph& graph, const Model& model, const State& state = {});

  /// The rows are the equations, one for each field, and then the boundary rows at their places.
  std::size_t fields = 0;
  std::vector<Entry> entries;
  /// For each row, and for each field. With several data sets they are zero.
  std::vector<Parts> sources, data;
  /// For each axis, a few coordinates from all along it, and its length; of an infinite axis, that
  /// of the part that its map favours.
  Units<long double> samples;
  PerAxis<long double> lengths{};
  /// Where each coordinate runs. An infinite end gives way to a distant one.
  Box spans{};

  /// A solved_field on a product of coordinates.
  using Fields = std::function<Array<long double>(const Symbol&, const Units<long double>&)>;
  Fields solution{};

  /// The same rows, linearised about a solution.
  [[nodiscard]] Coefficients about(Fields fields_found) const;

  /// Evaluates its expressions on the product of the coordinates.
  [[nodiscard]] Evaluation<long double> on(const Graph& graph,
                                           Units<long double> coordinates) const;

  /// Of the equations, along an axis.
  [[nodiscard]] int order(std::size_t axis) const;
  /// The middle sample of each axis.
  [[nodiscard]] PerAxis<long double> centre() const;

  /// About the largest magnitude of an expression. `at` is `on_coordinates` of the samples.
  [[nodiscard]] long double size_of(const Graph& graph, const Parts& parts,
                                    Evaluation<long double>& at) const;

  /// The rates r for which exp(r times the coordinate of `axis`) solves the equations frozen at the
  /// point, with `others` the rates along the other axes.
  [[nodiscard]] dense::Vector rates(const Graph& graph, const PerAxis<long double>& point,
                                    std::size_t axis, const PerAxis<dense::Complex>& others) const;
  /// Whether short waves decay as heat does.
  [[nodiscard]] bool diffuses(const Graph& graph) const;
  /// Whether an equation loses a time derivative at that time, or has a term that is not finite.
  [[nodiscard]] bool degenerates_at(const Graph& graph, long double time) const;
};

/// Evaluates on the product of the coordinates. What has been solved for is zero, unless `fields`
/// is set.
Evaluation<long double> on_coordinates(const Graph& graph, Units<long double> coordinates,
                                       const Coefficients::Fields& fields = {});

}  // namespace spinfinity
