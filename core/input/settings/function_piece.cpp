#include "input/settings/function_piece.hpp"

#include <algorithm>

#include "foundation/numeric/matrix.hpp"

namespace spinfinity {
namespace {

/// By the number of arguments: the most terms along each, and the points across the whole box at
/// which a series is checked.
constexpr PerAxis<std::size_t> most_terms{128, 128, 64, 16}, checked_points{16384, 256, 48, 16};
constexpr int far_points = 10'000;

template <class Real>
Columns<Real> product_of_lines(const Columns<Real>& lines) {
  Extents extents = one_point;
  for (std::size_t axis = 0; axis < lines.size(); ++axis) extents[axis] = lines[axis].size();
  Columns<Real> points(lines.size());
  for_each_index(extents, [&](const Index& index, std::size_t /*offset*/) {
    for (std::size_t axis = 0; axis < lines.size(); ++axis)
      points[axis].push_back(lines[axis][index[axis]]);
  });
  return points;
}

/// Off every simple fraction, so that no wave can hide from all the points.
double scattered(std::size_t k, std::size_t count) {
  const auto place = static_cast<double>(k);
  return (place + 0.5 + 0.3 * std::sin(place * place + 1)) / static_cast<double>(count);
}

template <class Real>
class PieceFitter {
 public:
  PieceFitter(const FitRequest<Real>& request, const PieceBox<Real>& box, double& size)
      : request_(request), box_(box), size_(size), rank_(box.low.size()) {}

  FittedPiece fit() {
    Columns<Real> lines;
    for (std::size_t axis = 0; axis < rank_; ++axis) lines.push_back(line_to_check(axis));
    const Columns<Real> points = product_of_lines(lines);
    const std::vector<Real> values = sample(points);
    FittedPiece piece{.noise = noise()};
    const std::size_t most = most_terms[rank_ - 1] * (is_big<Real> && rank_ == 1 ? 4 : 1);
    for (std::vector<std::size_t> terms(rank_, 16);;) {
      const std::vector<Real> coefficients = interpolate(terms);
      const Columns<double> spectra = spectra_of(terms, coefficients);
      const double unit = request_.rounding * size_;
      std::vector<double> tails;
      for (const auto& spectrum : spectra)
        tails.push_back(largest(&spectrum[spectrum.size() * 3 / 4], spectrum.size() / 4));
      const auto raise = [&](double level) {
        bool raised = false;
        for (std::size_t axis = 0; axis < rank_; ++axis) {
          if (tails[axis] <= level || terms[axis] >= most) continue;
          terms[axis] *= 2;
          raised = true;
        }
        return raised;
      };
      if (raise(2 * (unit + piece.noise))) continue;
      piece.roughest = std::ranges::max_element(tails) - tails.begin();
      // Each coefficient averages the noise of all the samples.
      const double noisy = 5 * piece.noise / std::sqrt(static_cast<double>(terms[0]));
      piece.series = chopped(terms, coefficients, spectra, std::max(unit / 4, noisy));
      compare(piece, points, values);
      if (piece.is_resolved(unit) || !raise(-1)) return piece;
    }
  }

 private:
  [[nodiscard]] Real at(std::size_t axis, const Real& fraction) const {
    return box_.low[axis] + fraction * (box_.high[axis] - box_.low[axis]);
  }
  /// The box's part of the whole.
  [[nodiscard]] double share(std::size_t axis) const {
    const std::vector<Real>& edges = request_.edges[axis];
    return static_cast<double>((box_.high[axis] - box_.low[axis]) / (edges.back() - edges.front()));
  }

  std::vector<Real> sample(const Columns<Real>& points) {
    std::vector<Real> values = request_.function(points);
    size_ = std::max(size_, largest(values));
    return values;
  }

  // A step may lie closer to a cut than any node does.
  [[nodiscard]] std::vector<Real> line_to_check(std::size_t axis) const {
    const auto dense =
        static_cast<std::size_t>(share(axis) * static_cast<double>(checked_points[rank_ - 1]));
    const std::size_t count =
        std::max<std::size_t>(request_.is_series ? 0 : dense, 64 >> (rank_ - 1));
    std::vector<Real> line;
    for (std::size_t k = 0; k < count; ++k) line.push_back(at(axis, scattered(k, count)));
    // Even points thin out toward infinity as the square of the distance, and these as the
    // distance.
    for (int k = 0; request_.is_compactified && !request_.is_series && k < far_points; ++k) {
      const double x = 1 - 0.05 * std::exp(-k / 1000.0);
      for (const double place : {-x, x}) {
        if (box_.low[axis] < place && place < box_.high[axis]) line.push_back(place);
      }
    }
    for (const double near : {1e-3, 1e-5, 1e-7, 1e-9}) {
      if (request_.is_series || near * share(axis) < 1e-12) break;
      if (box_.low[axis] > request_.edges[axis].front()) line.push_back(at(axis, near));
      if (box_.high[axis] < request_.edges[axis].back()) line.push_back(at(axis, 1 - near));
    }
    return line;
  }

  // Eighth differences of close points hold nothing smooth. The largest two may straddle a step.
  double noise() {
    constexpr std::size_t places = 16;
    constexpr std::array<int, 9> weights{1, -8, 28, -56, 70, -56, 28, -8, 1};
    constexpr double norm_of_weights = 113;
    Columns<Real> points(rank_);
    for (std::size_t axis = 0; axis < rank_; ++axis) {
      const double step = std::min(2.1e-5 / share(axis), 1.1e-3);
      for (std::size_t k = 0; k < places * weights.size(); ++k) {
        const double first = scattered(k / weights.size() * (2 * axis + 1) % places, places);
        points[axis].push_back(at(axis, Real(first) + Real(step) * Real(k % weights.size())));
      }
    }
    const std::vector<Real> values = sample(points);
    std::vector<Real> differences(places);
    for (std::size_t k = 0; k < values.size(); ++k)
      differences[k / weights.size()] += weights.at(k % weights.size()) * values[k];
    std::vector<double> sizes(places);
    std::ranges::transform(differences, sizes.begin(), magnitude<Real>);
    std::ranges::sort(sizes);
    return sizes[places - 3] / norm_of_weights;
  }

  // On the zeros of the next polynomial, none of which is on a face.
  std::vector<Real> interpolate(const std::vector<std::size_t>& terms) {
    Columns<Real> cosines;
    Columns<Real> lines(rank_);
    for (std::size_t axis = 0; axis < rank_; ++axis) {
      const std::size_t n = terms[axis];
      std::vector<Real>& table = cosines.emplace_back();
      for (std::size_t k = 0; k < 4 * n; ++k)
        table.push_back(cos(pi<Real>() * Real(k) / Real(2 * n)));
      for (std::size_t k = 0; k < n; ++k)
        lines[axis].push_back(at(axis, (1 + table[2 * k + 1]) / 2));
    }
    std::vector<Real> values = sample(product_of_lines(lines));
    // Each product moves the axis that it has transformed to the end.
    for (std::size_t axis = 0; axis < rank_; ++axis) {
      const std::size_t n = terms[axis];
      Matrix<Real> transform(n, n);
      for (std::size_t k = 0; k < n * n; ++k)
        transform.values[k] =
            cosines[axis][k / n * (2 * (k % n) + 1) % (4 * n)] * (k < n ? 1 : 2) / Real(n);
      const std::size_t rest = values.size() / n;
      values = (transform * Matrix<Real>(n, rest, std::move(values))).transposed().values;
    }
    return values;
  }

  [[nodiscard]] static Extents extents_of(const std::vector<std::size_t>& terms) {
    Extents extents = one_point;
    std::ranges::copy(terms, extents.begin());
    return extents;
  }

  /// For each axis and degree, the largest coefficient.
  static Columns<double> spectra_of(const std::vector<std::size_t>& terms,
                                    const std::vector<Real>& coefficients) {
    Columns<double> spectra;
    for (const std::size_t count : terms) spectra.emplace_back(count);
    for_each_index(extents_of(terms), [&](const Index& index, std::size_t offset) {
      const double size = magnitude(coefficients[offset]);
      for (std::size_t axis = 0; axis < terms.size(); ++axis)
        spectra[axis][index[axis]] = std::max(spectra[axis][index[axis]], size);
    });
    return spectra;
  }

  static PiecewiseSeries::Piece chopped(const std::vector<std::size_t>& terms,
                                        const std::vector<Real>& coefficients,
                                        const Columns<double>& spectra, double level) {
    PiecewiseSeries::Piece piece{terms};
    for (std::size_t axis = 0; axis < terms.size(); ++axis) {
      while (piece.terms[axis] > 1 && spectra[axis][piece.terms[axis] - 1] <= level)
        --piece.terms[axis];
    }
    for_each_index(extents_of(piece.terms), [&](const Index& index, std::size_t /*offset*/) {
      piece.coefficients.emplace_back(coefficients[offset_of(extents_of(terms), index)]);
    });
    return piece;
  }

  void compare(FittedPiece& piece, const Columns<Real>& points, std::vector<Real> values) const {
    Columns<Big> ends;
    for (std::size_t axis = 0; axis < rank_; ++axis)
      ends.push_back({Big(box_.low[axis]), Big(box_.high[axis])});
    const std::vector<Real> fitted = PiecewiseSeries(ends, {piece.series})(points);
    for (std::size_t p = 0; p < values.size(); ++p) values[p] = abs(values[p] - fitted[p]);
    const auto worst = std::max_element(values.begin(), values.end());
    piece.residual = magnitude(*worst);
    piece.worst.clear();
    for (std::size_t axis = 0; axis < rank_; ++axis) {
      piece.worst.push_back(magnitude((points[axis][worst - values.begin()] - box_.low[axis]) /
                                      (box_.high[axis] - box_.low[axis])));
    }
  }

  const FitRequest<Real>& request_;
  const PieceBox<Real>& box_;
  double& size_;
  std::size_t rank_;
};

}  // namespace

template <class Real>
FittedPiece fit_piece(const FitRequest<Real>& request, const PieceBox<Real>& box, double& size) {
  return PieceFitter<Real>(request, box, size).fit();
}
template FittedPiece fit_piece(const FitRequest<long double>&, const PieceBox<long double>&,
                               double&);
template FittedPiece fit_piece(const FitRequest<Big>&, const PieceBox<Big>&, double&);

}  // namespace spinfinity
