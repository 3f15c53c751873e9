#pragma once

#include <span>

#include "foundation/numeric/real.hpp"
#include "foundation/support/axes.hpp"
#include "foundation/support/value.hpp"

namespace spinfinity {

/// columns[k][p] is entry k of point p.
template <class Real>
using Columns = std::vector<std::vector<Real>>;

/// A real function of a few arguments, as a Chebyshev series on each box of a grid. It is exactly
/// that polynomial at any precision.
class PiecewiseSeries {
 public:
  struct Piece {
    /// The number of coefficients along each argument. The last changes fastest.
    std::vector<std::size_t> terms{};
    std::vector<Big> coefficients{};
  };

  PiecewiseSeries() = default;
  /// `edges` ascend along each argument, from end to end. The pieces lie as the boxes do.
  PiecewiseSeries(Columns<Big> edges, std::vector<Piece> pieces);
  /// Reads what `to_value` gave. Anything else is bad input.
  static PiecewiseSeries from_value(const Value& value);
  /// Each piece's coefficients keep the digits that reach down to its entry of `negligible`; with
  /// no entries, all.
  [[nodiscard]] Value to_value(std::span<const double> negligible = {}) const;

  [[nodiscard]] const Columns<Big>& edges() const { return edges_; }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  /// The number of pieces along each argument.
  [[nodiscard]] Extents grid() const;
  /// The most terms that one series would have, if it were as fine everywhere as the finest piece.
  [[nodiscard]] double resolution() const;
  [[nodiscard]] bool is_zero() const;
  /// The boxes from `first` up to but not including `last`.
  [[nodiscard]] PiecewiseSeries part(const Index& first, const Index& last) const;
  /// It differs between series that differ.
  [[nodiscard]] std::size_t hash() const;

  /// The derivative of those orders. A little way past its ends it levels off.
  template <class Real>
  std::vector<Real> operator()(const Columns<Real>& points, const Orders& orders = {}) const;

 private:
  template <class Real>
  std::vector<Real> evaluate(const Columns<Real>& edges, const Columns<Real>& points,
                             const Orders& orders) const;

  Columns<Big> edges_;
  std::vector<Piece> pieces_;
  Columns<long double> rounded_edges_, rounded_coefficients_;
};

}  // namespace spinfinity
