#include "engine/linear/precise_factorisation.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "engine/linear/coupling.hpp"
#include "engine/linear/precise_lu.hpp"

namespace spinfinity {
namespace {

/// One axis of a cell, on Chebyshev coefficients.
struct Triangular {
  std::size_t axis;
  LineMap<Big> from_series;
  /// [term][degree]
  std::vector<std::vector<Big>> diagonals{};
};

// What a term's factor does to each degree itself; nothing if it raises one.
std::optional<std::vector<Big>> diagonal_of(const AxisMatrices<Big>& line, std::size_t matrix,
                                            const OperatorTerm<Big>::Values& factor,
                                            const Matrix<Big>& from_series) {
  Matrix<Big> image = matrix > 0 ? line.matrices[matrix].matrix * from_series : from_series;
  for (std::size_t k = 0; factor && k < image.values.size(); ++k)
    image.values[k] *= (*factor)[k / image.columns];
  image = line.to_chebyshev.matrix * image;
  const double noise = 1e9 * epsilon<Big>() * largest(image.values);
  std::vector<Big> diagonal;
  for (std::size_t j = 0; j < image.rows; ++j) {
    if (largest(&image(j, 0), j) > noise) return std::nullopt;
    diagonal.push_back(image(j, j));
  }
  return diagonal;
}

std::optional<Triangular> triangular_along(const CellOperator<Big>& cell, std::size_t axis) {
  const AxisMatrices<Big>& line = *cell.axes[axis];
  if (!line.present || line.points() == cell.layout.points()) return std::nullopt;
  Triangular form{axis, {chebyshev_table(line.points(), line.nodes).transposed()}};
  std::map<std::pair<std::size_t, const void*>, std::optional<std::vector<Big>>> known;
  for (const OperatorTerm<Big>& term : cell.terms) {
    const auto [entry, is_new] = known.try_emplace({term.matrices[axis], term.factors[axis].get()});
    if (is_new)
      entry->second =
          diagonal_of(line, term.matrices[axis], term.factors[axis], form.from_series.matrix);
    if (term.mixed || !entry->second) return std::nullopt;
    form.diagonals.push_back(*entry->second);
  }
  return form;
}

class PreciseCell final : public Factorisation<Big> {
 public:
  explicit PreciseCell(const CellOperator<Big>& cell)
      : cell_(alone(cell).cells[0]), block_(cell.layout) {
    for (std::size_t axis = first_space_axis; axis < max_axes && !form_; ++axis)
      form_ = triangular_along(cell_, axis);
    if (form_) block_.extents[form_->axis] = 1;
  }

  [[nodiscard]] std::size_t blocks() const { return cell_.layout.size() / block_.size(); }
  [[nodiscard]] double block_size() const { return static_cast<double>(block_.size()); }

  void factor(const Monitor& monitor) {
    for (std::size_t degree = 0; degree < blocks(); ++degree) {
      monitor.report("factoring", static_cast<double>(degree) / static_cast<double>(blocks()));
      Matrix<Big> matrix(block_.size(), block_.size());
      add_dense(form_ ? on_the_diagonal(degree) : cell_, matrix.values.data(), matrix.columns);
      if (factors_.emplace_back(std::move(matrix)).is_singular())
        throw Error(Status::numerical, "the system is singular");
    }
  }

  spf_solve_report solve(Big* vectors, std::size_t count, double /*enough*/) override {
    for (std::size_t k = 0; k < count; ++k) {
      Big* vector = vectors + k * cell_.layout.size();
      form_ ? back_substitute(vector) : factors_[0].solve(vector);
    }
    return {sizeof(spf_solve_report), 1, 0, 0};
  }

  [[nodiscard]] const std::string& name() const override {
    static const std::string text = "the factorisation in higher precision";
    return text;
  }

 private:
  [[nodiscard]] CellOperator<Big> on_the_diagonal(std::size_t degree) const {
    CellOperator<Big> block{cell_.axes, block_, cell_.terms};
    for (std::size_t k = 0; k < block.terms.size(); ++k) {
      OperatorTerm<Big>& term = block.terms[k];
      term.scale *= form_->diagonals[k][degree];
      term.matrices[form_->axis] = 0;
      term.factors[form_->axis] = nullptr;
    }
    return block;
  }

  // From the highest degree down: each is what the residual of those above it asks for.
  void back_substitute(Big* vector) const {
    const std::size_t axis = form_->axis;
    const std::size_t size = cell_.layout.size();
    Extents extents = cell_.layout.extents;
    extents[0] *= cell_.layout.fields;
    std::vector<Big> residual(std::make_move_iterator(vector),
                              std::make_move_iterator(vector + size));
    std::fill_n(vector, size, Big());
    std::vector<Big> part(block_.size());
    std::vector<Big> step(size);
    const Matrix<Big>& to_series = cell_.axes[axis]->to_chebyshev.matrix;
    const Matrix<Big> by_degree = form_->from_series.matrix.transposed();
    const auto row = [](const Matrix<Big>& matrix, std::size_t i) {
      return Matrix<Big>::row({&matrix(i, 0), &matrix(i, 0) + matrix.columns});
    };
    for (std::size_t degree = blocks(); degree-- > 0;) {
      const Matrix<Big> down = row(to_series, degree);
      const Extents flat =
          LineMap<Big>{down, down.transposed()}.apply(axis, extents, residual.data(), part.data());
      factors_[degree].solve(part.data());
      for (Big& entry : part) entry = -entry;
      const Matrix<Big> up = row(by_degree, degree);
      LineMap<Big>{up.transposed(), up}.apply(axis, flat, part.data(), step.data());
      cell_.add_product(step.data(), residual.data());
      for (std::size_t k = 0; k < size; ++k) vector[k] -= step[k];
    }
  }

  CellOperator<Big> cell_;
  Layout block_;
  std::optional<Triangular> form_;
  std::vector<PreciseLu> factors_;
};

}  // namespace

std::unique_ptr<Factorisation<Big>> factor_precisely(
    const SlabOperator<Big>& op, const Monitor& monitor,
    const std::function<void(double seconds, double bytes)>& afford) {
  std::vector<std::unique_ptr<PreciseCell>> cells;
  double seconds = 0;
  double entries = 0;
  for (const CellOperator<Big>& cell : op.cells) {
    const PreciseCell& own = *cells.emplace_back(std::make_unique<PreciseCell>(cell));
    seconds += static_cast<double>(own.blocks()) * PreciseLu::seconds(own.block_size());
    entries += static_cast<double>(own.blocks()) * own.block_size() * own.block_size();
  }
  afford(seconds, entries * (64 + static_cast<double>(PrecisionScope::bits()) / 8));
  std::vector<std::unique_ptr<Factorisation<Big>>> factors;
  for (std::unique_ptr<PreciseCell>& cell : cells) {
    cell->factor(monitor);
    factors.push_back(std::move(cell));
  }
  std::vector<std::size_t> kinds(factors.size());
  std::iota(kinds.begin(), kinds.end(), 0);
  return std::make_unique<CoupledFactorisation<Big>>(op, std::move(kinds), std::move(factors),
                                                     monitor);
}

}  // namespace spinfinity
