#include "solvers/tensor/planes.hpp"

#include "solvers/shared/threads.hpp"
#include "solvers/tensor/outer_form.hpp"

namespace spinfinity::solvers {
namespace {

// A complex field whose real and imaginary part may lie anywhere.
struct PlaneView {
  double *real, *imaginary;
  /// From one node in y to the next.
  std::size_t step;
};

// to = a from_a + b from_b.
void combine_planes(const Plane& plane, const PlaneView& to, std::complex<double> a,
                    const PlaneView& from_a, std::complex<double> b, const PlaneView& from_b) {
  const std::size_t length = plane.stride();
  for (std::size_t j = 0; j < plane.height(); ++j) {
    const std::array<const double*, 4> from{
        from_a.real + j * from_a.step, from_a.imaginary + j * from_a.step,
        from_b.real + j * from_b.step, from_b.imaginary + j * from_b.step};
    double* __restrict real = to.real + j * to.step;
    double* __restrict imaginary = to.imaginary + j * to.step;
    for (std::size_t i = 0; i < length; ++i) {
      real[i] = a.real() * from[0][i] - a.imag() * from[1][i] + b.real() * from[2][i] -
                b.imag() * from[3][i];
      imaginary[i] = a.real() * from[1][i] + a.imag() * from[0][i] + b.real() * from[3][i] +
                     b.imag() * from[2][i];
    }
  }
}

PlaneView view_of(const Plane& plane, double* field) {
  return {field, field + plane.stride(), 2 * plane.stride()};
}

PlaneSystem system_of(const sdk::Operator& op) {
  std::optional<PlaneSystem> system = PlaneSystem::of(op);
  if (!system) sdk::refuse("the operator is no equation on a plane");
  return std::move(*system);
}

}  // namespace

std::optional<sdk::Cost> Planes::cost(const sdk::Operator& op) {
  const std::optional<PlaneSystem> system = PlaneSystem::of(op);
  if (!system || !PlaneSolver::takes(system->plane, system->reduced({{1, {0.037, 0.021}}, false})))
    return std::nullopt;
  const Plane& plane = system->plane;
  const auto times =
      static_cast<double>(system->time.axis != nullptr ? system->time.axis->points : 1);
  const double blocks = std::ceil(times / 2) * (system->is_doubled ? 2 : 1);
  const double entries = blocks * static_cast<double>(plane.size() * plane.width());
  return sdk::Cost{.seconds = blocks * PlaneSolver::factor_seconds(plane) + 4e-10 * entries,
                   .bytes = 8 * (entries + 3. * op.unknowns())};
}

Planes::Planes(const sdk::Operator& op)
    : op_(op), system_(system_of(op)), copies_(system_.is_doubled ? 2 : 1) {
  SchurForm form{{1}, {1}, {1}, 0, {0, 1}};
  if (system_.time.axis != nullptr) {
    times_ = system_.time.axis->points;
    form = schur_form(times_, nodal_pair(system_.time));
  }
  mix_ = form.mix;
  in_time_ = TimeModes(form, 0);
  blocks_.resize(copies_ * in_time_.modes.size());
  const double seconds =
      static_cast<double>(blocks_.size()) * PlaneSolver::factor_seconds(system_.plane);
  share_out(blocks_.size(), threads_worth(op->threads, seconds),
            [&](std::size_t k, std::size_t worker) {
              if (worker == 0) op_.progress(static_cast<double>(k) / blocks_.size());
              factor(k);
            });
  const std::size_t size = in_time_.modes.size() * op->field_count * system_.plane.size();
  x_ = Buffer(size);
  y_ = Buffer(size);
  planes_ = Buffer(2 * op->field_count * system_.plane.size());
  for (const Buffer* buffer : {&x_, &y_, &planes_}) buffer->clear();
}

void Planes::factor(std::size_t index) {
  const std::complex<double> lambda = in_time_.modes[index / copies_].lambda;
  const PlaneSystem::Choice choice{{1.0 - mix_ * lambda, lambda}, index % copies_ == 1};
  Block& block = blocks_[index];
  if (system_.fields == 2) {
    block.from_source = 1.0 / system_.constant(choice, system_.rate_row, system_.rate);
    block.from_field =
        -block.from_source * system_.constant(choice, system_.rate_row, 1 - system_.rate);
    block.of_rate = system_.terms(choice, 1 - system_.rate_row, system_.rate);
  }
  for (std::size_t k = 0; k < 4; ++k)
    block.leading[k / 2][k % 2] = system_.terms({{1, 0}, choice.is_conjugate}, k / 2, k % 2);
  block.solver.emplace(system_.plane, system_.reduced(choice));
}

void Planes::solve_block(const Block& block, double* right, double* x) {
  const Plane& plane = system_.plane;
  const std::size_t size = plane.size();
  double* const field = x + (1 - system_.rate) * size;
  double* const source = right + system_.rate_row * size;
  std::copy_n(right + (1 - system_.rate_row) * size, size, field);
  plane.add_image(block.of_rate, -block.from_source, source, field, scratch_[0]);
  block.solver->solve(field, scratch_);
  if (system_.fields == 2) {
    combine_planes(plane, view_of(plane, x + system_.rate * size), block.from_source,
                   view_of(plane, source), block.from_field, view_of(plane, field));
  }
  for (std::size_t k = 0; times_ > 1 && k < 4; ++k)
    plane.add_image(block.leading[k / 2][k % 2], -1, x + k % 2 * size, right + k / 2 * size,
                    scratch_[0]);
}

// The two rows of `x` come with the right side. `y` gets what the modes before this one need.
void Planes::solve_mode(std::size_t mode, Rows<double> x, Rows<double> y) {
  const Plane& plane = system_.plane;
  const std::size_t fields = system_.fields;
  const auto in_rows = [&](Rows<double> rows, std::size_t field) {
    const std::size_t first = field % op_->field_count * plane.size() / 2;
    return PlaneView{rows[0] + first, rows[1] + first, plane.stride()};
  };
  // [right sides, solutions][copy][field]
  const auto own = [&](std::size_t kind, std::size_t copy, std::size_t field) {
    return planes_.data() + ((kind * copies_ + copy % copies_) * fields + field) * plane.size();
  };
  const std::complex<double> unit{0, system_.is_doubled ? 1.0 : 0.0};
  for (std::size_t copy = 0; copy < copies_; ++copy) {
    for (std::size_t f = 0; f < fields; ++f)
      combine_planes(plane, view_of(plane, own(0, copy, f)), 1, in_rows(x, f),
                     copy == 0 ? unit : -unit, in_rows(x, fields + f));
    solve_block(blocks_[mode * copies_ + copy], own(0, copy, 0), own(1, copy, 0));
  }
  for (std::size_t k = 0; k < 2 * op_->field_count; ++k) {
    const std::size_t kind = k % 2;
    const std::size_t f = k / 2;
    const std::complex<double> weight = f < fields ? 0.5 : -unit / 2.0;
    combine_planes(plane, in_rows(kind == 0 ? y : x, f), weight,
                   view_of(plane, own(kind, 0, f % fields)), std::conj(weight),
                   view_of(plane, own(kind, 1, f % fields)));
  }
}

// The workspace is [node in time, or part of a mode][field][node in y][node in x].
void Planes::solve_one(double* vector) {
  const Plane& plane = system_.plane;
  const std::size_t size = 2 * in_time_.modes.size();
  const std::size_t length = op_->field_count * plane.size() / 2;
  const Rows<double> x{x_.data(), length};
  const Rows<double> y{y_.data(), length};
  const auto for_each_unknown = [&](const auto& visit) {
    const std::size_t width = plane.width();
    const std::size_t height = plane.height();
    const std::size_t step = plane.stride();
    for (std::size_t line = 0; line < op_->field_count * times_; ++line) {
      double* const ours = y[line % times_] + line / times_ * height * step;
      double* const theirs = vector + line * width * height;
      for (std::size_t j = 0; j < height; ++j) {
        for (std::size_t i = 0; i < width; ++i) visit(theirs[i * height + j], ours[j * step + i]);
        std::fill(ours + j * step + width, ours + (j + 1) * step, 0.0);
      }
    }
  };
  for_each_unknown([](double theirs, double& ours) { ours = theirs; });
  kernels().multiply(size, length, times_, {in_time_.forward.data(), times_}, y, x);
  for (std::size_t k = size; k > 0; k -= 2) {
    if (k < size)
      kernels().subtract_product(2, length, size - k,
                                 {&in_time_.triangle[(k - 2) * size + k], size}, y.from(k, 0),
                                 x.from(k - 2, 0));
    solve_mode(k / 2 - 1, x.from(k - 2, 0), y.from(k - 2, 0));
  }
  kernels().multiply(times_, length, size, {in_time_.backward.data(), size}, x, y);
  for_each_unknown([](double& theirs, double ours) { theirs = ours; });
}

void Planes::solve(double* vectors, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) solve_one(vectors + k * op_.unknowns());
}

}  // namespace spinfinity::solvers
