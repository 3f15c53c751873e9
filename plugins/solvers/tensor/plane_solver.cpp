#include "solvers/tensor/plane_solver.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <map>
#include <numeric>

#include "solvers/shared/complex_inverse.hpp"
#include "solvers/shared/scaling.hpp"
#include "solvers/tensor/outer_form.hpp"

namespace spinfinity::solvers {
namespace {

using Dense = Eigen::MatrixXcd;
using Nodes = std::vector<Eigen::Index>;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Dense matrix_of(const Side& side, std::size_t factor) {
  const auto n = static_cast<Eigen::Index>(side.axis->points);
  return RowMajor::Map(nodal_matrix(side.factors[factor], n).data(), n, n);
}

// The nodes at which a factor is not zero.
Nodes support_of(const Side& side, std::size_t factor) {
  Nodes nodes;
  const double* values = side.factors[factor].values;
  for (std::size_t i = 0; i < side.axis->points; ++i) {
    if (values == nullptr || values[i] != 0) nodes.push_back(static_cast<Eigen::Index>(i));
  }
  return nodes;
}

// The number that a factor multiplies by on these nodes, if it does no more; else 0.
double constant_on(const Side& side, std::size_t factor, const Nodes& nodes) {
  const Factor& own = side.factors[factor];
  if (own.matrix->entries != nullptr || support_of(side, factor) != nodes) return 0;
  if (own.values == nullptr) return 1;
  const double first = own.values[nodes[0]];
  return std::ranges::all_of(nodes, [&](Eigen::Index i) { return own.values[i] == first; }) ? first
                                                                                            : 0;
}

// On rows that are a real and then an imaginary part.
std::vector<double> real_form(const Dense& matrix) {
  RowMajor real(2 * matrix.rows(), 2 * matrix.cols());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (Eigen::Index j = 0; j < matrix.cols(); ++j)
      real.block<2, 2>(2 * i, 2 * j) << matrix(i, j).real(), -matrix(i, j).imag(),
          matrix(i, j).imag(), matrix(i, j).real();
  }
  return {real.data(), real.data() + real.size()};
}

struct Faces {
  Nodes inner{}, outer{};
  /// The rows of the faces, and those of the identity between them.
  Dense rows{};
};

struct Structure {
  std::array<Faces, 2> faces;
  PlaneTerms inside;
  /// From a field with its faces' rows in place of its values there, along y, to the field.
  Dense from_rows;
  /// On the inner nodes in y; and for each factor along x, its weights of these two.
  std::array<Dense, 2> pair;
  std::map<std::size_t, std::array<std::complex<double>, 2>> weights;
};

// A term at one node of a side is a row of that face. The faces of x have the corners.
bool sort_terms(const Plane& plane, const PlaneTerms& terms, Structure& found) {
  const std::array sides{&plane.x, &plane.y};
  std::array<PlaneTerms, 2> on_faces;
  for (const PlaneTerm& term : terms) {
    const bool is_on_x = support_of(plane.x, term.x).size() == 1;
    (is_on_x                                   ? on_faces[0]
     : support_of(plane.y, term.y).size() == 1 ? on_faces[1]
                                               : found.inside)
        .push_back(term);
  }
  for (const std::size_t axis : {0, 1}) {
    const auto n = static_cast<Eigen::Index>(sides[axis]->axis->points);
    Faces& faces = found.faces[axis];
    faces.rows.setZero(n, n);
    Nodes along(axis == 0 ? plane.height() : 0);
    std::iota(along.begin(), along.end(), 0);
    for (const PlaneTerm& term : on_faces[axis]) {
      const double factor = axis == 0 ? constant_on(plane.y, term.y, along)
                                      : constant_on(plane.x, term.x, found.faces[0].inner);
      if (factor == 0) return false;
      faces.rows += factor * term.scale * matrix_of(*sides[axis], axis == 0 ? term.x : term.y);
    }
    for (Eigen::Index i = 0; i < n; ++i)
      (faces.rows.row(i).isZero(0) ? faces.inner : faces.outer).push_back(i);
    for (const Eigen::Index i : faces.inner) faces.rows(i, i) = 1;
    for (const PlaneTerm& term : found.inside) {
      if (!std::ranges::includes(faces.inner,
                                 support_of(*sides[axis], axis == 0 ? term.x : term.y)))
        return false;
    }
  }
  return !found.inside.empty();
}

// What goes with each factor along x must be a combination of two matrices.
bool find_pair(const Plane& plane, Structure& found) {
  constexpr double rounding = 1e-13;
  const Nodes& inner = found.faces[1].inner;
  found.from_rows = found.faces[1].rows.inverse();
  std::map<std::size_t, Dense> groups;
  for (const PlaneTerm& term : found.inside) {
    const Dense own = term.scale * (matrix_of(plane.y, term.y) * found.from_rows)(inner, inner);
    if (const auto [entry, is_new] = groups.try_emplace(term.x, own); !is_new) entry->second += own;
  }
  const auto evenness = [](const auto& group) {
    return group.second.diagonal().cwiseAbs().minCoeff() / (group.second.norm() + 1e-300);
  };
  found.pair = {std::ranges::max_element(groups, {}, evenness)->second.normalized(),
                Dense::Zero(std::ssize(inner), std::ssize(inner))};
  const auto rest_of = [&](std::size_t factor) {
    Dense rest = groups[factor];
    for (const std::size_t k : {0, 1}) {
      const std::complex<double> weight = found.pair[k].conjugate().cwiseProduct(rest).sum();
      found.weights[factor][k] = std::abs(weight) > rounding * groups[factor].norm() ? weight : 0;
      rest -= weight * found.pair[k];
    }
    return rest;
  };
  const auto misfit = [&](const auto& group) {
    return rest_of(group.first).norm() / (group.second.norm() + 1e-300);
  };
  if (const auto& worst = *std::ranges::max_element(groups, {}, misfit); misfit(worst) > rounding)
    found.pair[1] = rest_of(worst.first).normalized();
  return std::ranges::all_of(groups,
                             [&](const auto& group) { return misfit(group) <= 100 * rounding; }) &&
         found.pair[0].partialPivLu().rcond() > 1e-8;
}

std::optional<Structure> structure_of(const Plane& plane, const PlaneTerms& terms) {
  Structure found;
  if (plane.width() < 4 || plane.height() < 4 || !sort_terms(plane, terms, found) ||
      !find_pair(plane, found))
    return std::nullopt;
  return found;
}

}  // namespace

class PlaneSolver::Implementation {
 public:
  Implementation(const Plane& plane, Structure structure)
      : plane_(plane), structure_(std::move(structure)) {
    const Nodes& inner = structure_.faces[1].inner;
    const Dense divisor = structure_.pair[0].inverse();
    const Eigen::ComplexSchur<Dense> schur(divisor * structure_.pair[1]);
    if (schur.info() != Eigen::Success) sdk::fail_numerically("the Schur form did not converge");
    Dense forward = Dense::Zero(std::ssize(inner), static_cast<Eigen::Index>(plane.height()));
    forward(Eigen::indexing::all, inner) = schur.matrixU().adjoint() * divisor;
    forward_ = real_form(forward);
    backward_ = real_form(structure_.from_rows(Eigen::indexing::all, inner) * schur.matrixU());
    triangle_ = real_form(schur.matrixT());
    if (!structure_.faces[1].outer.empty()) along_faces_ = structure_.faces[0].rows.inverse();

    std::array<Dense, 2> along_x{
        structure_.faces[0].rows,
        Dense::Zero(structure_.faces[0].rows.rows(), structure_.faces[0].rows.rows())};
    for (const Eigen::Index i : structure_.faces[0].inner) along_x[0](i, i) = 0;
    for (const auto& [factor, weights] : structure_.weights) {
      const Dense own = matrix_of(plane.x, factor);
      for (const std::size_t k : {0, 1}) along_x[k] += weights[k] * own;
      if (weights[1] != 0.0) coupling_.push_back({weights[1], factor, 0});
    }
    line_.emplace(plane.x, Side{&one_node_, 0, {{&identity_, nullptr, 1}}});
    for (Eigen::Index j = 0; j < schur.matrixT().rows(); ++j) {
      const Dense matrix = along_x[0] + schur.matrixT()(j, j) * along_x[1];
      ComplexInverse& inverse = inverses_.emplace_back(plane.width());
      for (Eigen::Index k = 0; k < matrix.cols(); ++k) {
        for (Eigen::Index i = 0; i < matrix.rows(); ++i)
          std::tie(inverse.real()[k][i], inverse.imaginary()[k][i]) =
              std::pair(matrix(i, k).real(), matrix(i, k).imag());
      }
      inverse.invert();
    }
  }

  void solve(double* field, std::array<Buffer, 2>& scratch) const {
    const std::size_t step = plane_.stride();
    const std::size_t rows = 2 * inverses_.size();
    double* const modes = scratch[0].at_least(2 * plane_.size() + 2 * step);
    double* const lifted = modes + plane_.size();
    double* const sum = lifted + plane_.size();
    const bool has_faces = !structure_.faces[1].outer.empty();
    if (has_faces) lift(field, lifted, scratch[1]);
    // The rows of a face of x hold no matrix along y, so they are given the one that `forward`
    // takes.
    const Nodes& inner = structure_.faces[1].inner;
    for (const Eigen::Index i : structure_.faces[0].outer) {
      Eigen::VectorXcd line = column(field, i);
      line(inner) = (structure_.pair[0] * line(inner)).eval();
      set_column(line, i, field);
    }
    kernels().multiply(rows, step, 2 * plane_.height(), {forward_.data(), 2 * plane_.height()},
                       {field, step}, {modes, step});
    for (std::size_t k = rows; k > 0; k -= 2) {
      double* const own = modes + (k - 2) * step;
      if (k < rows) {
        kernels().multiply(2, step, rows - k, {&triangle_[(k - 2) * rows + k], rows},
                           {own + 2 * step, step}, {sum, step});
        line_->add_image(coupling_, -1, sum, own, scratch[1]);
      }
      inverses_[k / 2 - 1].apply(1, {own, step}, scratch[1]);
    }
    kernels().multiply(2 * plane_.height(), step, rows, {backward_.data(), rows}, {modes, step},
                       {field, step});
    if (has_faces) kernels().add_multiple(plane_.size(), 1, lifted, field);
  }

 private:
  [[nodiscard]] Eigen::VectorXcd column(const double* field, Eigen::Index i) const {
    Eigen::VectorXcd line(plane_.height());
    for (Eigen::Index j = 0; j < line.size(); ++j)
      line[j] = {field[2 * j * plane_.stride() + i], field[(2 * j + 1) * plane_.stride() + i]};
    return line;
  }

  void set_column(const Eigen::VectorXcd& line, Eigen::Index i, double* field) const {
    for (Eigen::Index j = 0; j < line.size(); ++j) {
      field[2 * j * plane_.stride() + i] = line[j].real();
      field[(2 * j + 1) * plane_.stride() + i] = line[j].imag();
    }
  }

  // Writes a field that meets the rows on the faces of y and is zero between them, and takes its
  // image from the right side. At a corner, the row of x gives the value of that of y.
  void lift(double* field, double* lifted, Buffer& scratch) const {
    const auto& [in_x, in_y] = structure_.faces;
    Dense data(std::ssize(in_y.outer), static_cast<Eigen::Index>(plane_.width()));
    for (const Eigen::Index i : in_x.inner) data.col(i) = column(field, i)(in_y.outer);
    const Dense rows = in_y.rows(in_y.outer, Eigen::indexing::all);
    for (const Eigen::Index i : in_x.outer) data.col(i) = rows * column(field, i);
    const Dense values =
        structure_.from_rows(Eigen::indexing::all, in_y.outer) * (data * along_faces_.transpose());
    std::fill_n(lifted, plane_.size(), 0.0);
    for (Eigen::Index i = 0; i < values.cols(); ++i) set_column(values.col(i), i, lifted);
    plane_.add_image(structure_.inside, -1, lifted, field, scratch);
  }

  static constexpr spf_matrix identity_{sizeof(spf_matrix), 0, 0, nullptr};
  static constexpr spf_axis one_node_{sizeof(spf_axis), 0, 0, 1, nullptr, 0, nullptr, nullptr};

  const Plane& plane_;
  Structure structure_;
  /// One line along x, and B on it.
  std::optional<Plane> line_;
  PlaneTerms coupling_;
  Dense along_faces_;
  std::vector<double> forward_, backward_, triangle_;
  std::vector<ComplexInverse> inverses_;
};

bool PlaneSolver::takes(const Plane& plane, const PlaneTerms& terms) {
  return structure_of(plane, terms).has_value();
}

double PlaneSolver::factor_seconds(const Plane& plane) {
  const auto height = static_cast<double>(plane.height());
  return 5e-5 + height * (ComplexInverse::seconds(static_cast<double>(plane.width())) +
                          5e-8 * height * height);
}

PlaneSolver::PlaneSolver(const Plane& plane, const PlaneTerms& terms) {
  std::optional<Structure> structure = structure_of(plane, terms);
  if (!structure) fail_as_singular("its rows along one coordinate are not independent");
  implementation_ = std::make_unique<Implementation>(plane, std::move(*structure));
}
PlaneSolver::PlaneSolver(PlaneSolver&&) noexcept = default;
PlaneSolver::~PlaneSolver() = default;

void PlaneSolver::solve(double* field, std::array<Buffer, 2>& scratch) const {
  implementation_->solve(field, scratch);
}

}  // namespace spinfinity::solvers
