#include "solvers/shared/pencil.hpp"

#include "solvers/shared/scaling.hpp"
#include "solvers/shared/threads.hpp"

namespace spinfinity::solvers {
namespace {

using Block = SpaceOperator::Block;

const Block* find_block(const SpaceOperator& op, std::size_t row, std::size_t field) {
  const auto found = std::ranges::find_if(
      op.blocks, [&](const Block& block) { return block.row == row && block.field == field; });
  return found != op.blocks.end() ? &*found : nullptr;
}

// The field whose rate an equation gives with no derivative in space. At each node it must have
// just one term, so that no eigenvalue can make its coefficient vanish.
std::optional<std::size_t> field_given_by(const std::array<SpaceOperator, 2>& ops,
                                          std::size_t row) {
  const Block* rate = nullptr;
  for (const SpaceOperator& op : ops) {
    for (const Block& block : op.blocks) {
      if (block.row != row) continue;
      if (!block.is_diagonal) return std::nullopt;
      if (rate == nullptr && &op == ops.data()) rate = &block;
    }
  }
  if (rate == nullptr) return std::nullopt;
  const Block* other = find_block(ops[1], row, rate->field);
  for (std::size_t i = 0; i < ops[0].points; ++i) {
    if ((rate->entries[i] != 0) == (other != nullptr && other->entries[i] != 0))
      return std::nullopt;
  }
  return rate->field;
}

std::vector<std::size_t> with_these_last(std::size_t count, const std::vector<std::size_t>& last) {
  std::vector<std::size_t> places(count);
  std::size_t next = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const auto found = std::ranges::find(last, k);
    places[k] = found == last.end() ? next++ : count - (last.end() - found);
  }
  return places;
}

}  // namespace

sdk::Cost Pencil::cost(const sdk::Operator& op, std::size_t kept) {
  const auto times = static_cast<double>(op->axes[0]->points);
  const auto size = static_cast<double>(kept * op->axes[1]->points);
  return {
      .seconds = 3e-5 + times * times * times * 2e-8 + times / 2 * ComplexInverse::seconds(size),
      .bytes = 8 * ((times + 6) * size * size + 5 * times * times + 3. * op.unknowns())};
}

double Pencil::solve_seconds(const sdk::Operator& op, std::size_t kept) {
  const auto size = static_cast<double>(kept * op->axes[1]->points);
  return 8e-9 * op.unknowns() + 3e-10 * size * size * op->axes[0]->points;
}

Pencil::Pencil(const sdk::Operator& op, const std::array<std::vector<double>, 2>& in_time,
               std::array<SpaceOperator, 2> in_space)
    : op_(op),
      times_(op->axes[0]->points),
      points_(op->axes[1]->points),
      fields_(op->field_count),
      kept_(fields_),
      in_space_(std::move(in_space)) {
  const SchurForm form = schur_form(times_, in_time);
  if (form.mix != 0) in_space_[1].add(-form.mix, in_space_[0]);
  order_fields();
  const bool is_sparse = std::ranges::all_of(in_space_[0].blocks, &Block::is_diagonal);
  // Dividing by a smaller eigenvalue, relative to the triangle, would lose digits.
  constexpr double least_eigenvalue = 1e-3;
  in_time_ = TimeModes(form, is_sparse ? least_eigenvalue : HUGE_VAL);
  for (const TimeModes::Mode& mode : in_time_.modes) modes_.push_back({mode});
  const double seconds = cost(op, kept_).seconds;
  share_out(modes_.size(), threads_worth(op->threads, seconds),
            [&](std::size_t k, std::size_t worker) {
              if (worker == 0) op_.progress(static_cast<double>(k) / modes_.size());
              factor(modes_[k]);
            });
}

// No equation that gives a field may hold another such field.
void Pencil::order_fields() {
  std::vector<std::size_t> rows;
  std::vector<std::size_t> given;
  const auto holds = [&](std::size_t row, std::size_t field) {
    return find_block(in_space_[0], row, field) != nullptr ||
           find_block(in_space_[1], row, field) != nullptr;
  };
  for (std::size_t row = 0; row < fields_ && kept_ > 1; ++row) {
    const std::optional<std::size_t> field = field_given_by(in_space_, row);
    if (!field || std::ranges::any_of(given, [&](std::size_t f) { return holds(row, f); }) ||
        std::ranges::any_of(rows, [&](std::size_t r) { return holds(r, *field); })) {
      continue;
    }
    rows.push_back(row);
    given.push_back(*field);
    --kept_;
  }
  row_places_ = with_these_last(fields_, rows);
  field_places_ = with_these_last(fields_, given);
  for (SpaceOperator& op : in_space_) {
    for (Block& block : op.blocks) {
      block.row = row_places_[block.row];
      block.field = field_places_[block.field];
    }
  }
}

Pencil::Given Pencil::given_by(std::size_t row, Complex lambda) const {
  const auto coefficients = [&](std::size_t field) {
    std::vector<Complex> sum;
    for (const std::size_t g : {0, 1}) {
      const Block* block = find_block(in_space_[g], row, field);
      if (block == nullptr) continue;
      sum.resize(points_);
      for (std::size_t i = 0; i < points_; ++i) sum[i] += block->entries[i] * (g == 0 ? 1 : lambda);
    }
    return sum;
  };
  std::vector<Complex> inverse = coefficients(row);
  for (Complex& value : inverse) {
    const double scale = normaliser(std::abs(value.real()) + std::abs(value.imag()));
    value = std::conj(value * scale) * (scale / std::norm(value * scale));
  }
  const auto weights = [&](const auto& factor) {
    Weights parts(2 * padded(points_));
    for (std::size_t i = 0; i < points_; ++i) {
      const Complex value = factor(i) * inverse[i];
      parts[i] = value.real();
      parts[padded(points_) + i] = value.imag();
    }
    return parts;
  };
  Given given{
      {weights([](std::size_t) { return 1.0; }), weights([&](std::size_t) { return lambda; })}};
  for (std::size_t field = 0; field < kept_; ++field) {
    const std::vector<Complex> own = coefficients(field);
    given.from_field.push_back(own.empty() ? Weights()
                                           : weights([&](std::size_t i) { return -own[i]; }));
  }
  return given;
}

// The matrix is transposed, since the right sides are row vectors.
void Pencil::factor(Mode& mode) const {
  for (std::size_t row = kept_; row < fields_; ++row)
    mode.given.push_back(given_by(row, mode.lambda));
  const ComplexInverse& matrix = mode.inverse = ComplexInverse(kept_ * points_);
  const std::size_t stride = padded(points_);
  const auto add = [&](const Block& block, std::size_t field, std::size_t j, Complex weight) {
    for (const auto& [part, scale] :
         {std::pair(matrix.real(), weight.real()), std::pair(matrix.imaginary(), weight.imag())}) {
      double* line = part[field * points_ + j] + block.row * points_;
      if (block.is_diagonal) {
        line[j] += scale * block.entries[j];
      } else {
        kernels().add_multiple(stride, scale, &block.entries[j * stride], line);
      }
    }
  };
  for (const std::size_t g : {0, 1}) {
    const Complex weight = g == 0 ? 1 : mode.lambda;
    for (const Block& block : in_space_[g].blocks) {
      if (block.row >= kept_) continue;
      for (std::size_t j = 0; block.field < kept_ && j < points_; ++j)
        add(block, block.field, j, weight);
      for (std::size_t field = 0; block.field >= kept_ && field < kept_; ++field) {
        const Weights& share = mode.given[block.field - kept_].from_field[field];
        for (std::size_t j = 0; j < points_ && !share.empty(); ++j)
          add(block, field, j, weight * Complex(share[j], share[stride + j]));
      }
    }
  }
  mode.inverse.invert();
}

// `x` and `y` come with the right sides. They leave with the solutions, and with what the modes
// before this one need of those.
void Pencil::solve_mode(const Mode& mode, std::size_t count, Rows<double> x, Rows<double> y,
                        Workspace& workspace) const {
  const auto part = [&](Rows<double> rows, std::size_t field) {
    return rows.from(0, field * points_);
  };
  const Rows<double> rates{workspace.rates.data(), x.stride};
  for (std::size_t e = kept_; e < fields_; ++e) {
    for (const std::size_t g : {0, 1}) {
      kernels().multiply_complex(count, points_, mode.given[e - kept_].from_source[g].data(),
                                 part(y, e), part(g == 0 ? x : rates, e), false);
    }
  }
  for (const std::size_t g : {0, 1}) {
    for (const Block& block : in_space_[g].blocks) {
      if (block.row < kept_ && block.field >= kept_)
        in_space_[g].subtract_image(block, 2 * count, part(g == 0 ? x : rates, block.field),
                                    part(x, block.row));
    }
  }
  mode.inverse.apply(count, x, workspace.products);
  for (std::size_t e = kept_; e < fields_; ++e) {
    for (std::size_t field = 0; field < kept_; ++field) {
      const Weights& share = mode.given[e - kept_].from_field[field];
      if (!share.empty())
        kernels().multiply_complex(count, points_, share.data(), part(x, field), part(x, e), true);
    }
  }
  if (!mode.is_by_equation) std::fill(y[0], y[2 * count], 0.0);
  const SpaceOperator& applied = in_space_[mode.is_by_equation ? 0 : 1];
  for (const Block& block : applied.blocks)
    applied.subtract_image(block, 2 * count, part(x, block.field), part(y, block.row));
}

// The workspace is [node in time, or part of a mode][right side][field][node in space].
void Pencil::solve_batch(double* vectors, std::size_t count, Workspace& workspace) const {
  const std::size_t size = 2 * modes_.size();
  const std::size_t line = padded(fields_ * points_);
  const std::size_t length = count * line;
  if (workspace.x.size() < size * length) {
    workspace = {Buffer(size * length), Buffer(size * length), Buffer(2 * length), {}};
    for (const Buffer* buffer : {&workspace.x, &workspace.y, &workspace.rates}) buffer->clear();
  }
  const Rows<double> x{workspace.x.data(), length};
  const Rows<double> y{workspace.y.data(), length};
  const auto for_each_line = [&](const std::vector<std::size_t>& places, const auto& visit) {
    for (std::size_t w = 0; w < count; ++w) {
      for (std::size_t f = 0; f < fields_; ++f) {
        for (std::size_t k = 0; k < times_; ++k)
          visit(vectors + ((w * fields_ + f) * times_ + k) * points_,
                y[k] + w * line + places[f] * points_);
      }
    }
  };
  for_each_line(row_places_,
                [&](double* theirs, double* ours) { std::copy_n(theirs, points_, ours); });
  kernels().multiply(size, length, times_, {in_time_.forward.data(), times_}, y, x);
  for (std::size_t k = size; k > 0; k -= 2) {
    kernels().subtract_product(2, length, size - k, {&in_time_.triangle[(k - 2) * size + k], size},
                               y.from(k, 0), x.from(k - 2, 0));
    std::copy(x[k - 2], x[k], y[k - 2]);
    solve_mode(modes_[k / 2 - 1], count, {x[k - 2], line}, {y[k - 2], line}, workspace);
  }
  kernels().multiply(times_, length, size, {in_time_.backward.data(), size}, x, y);
  for_each_line(field_places_,
                [&](double* theirs, double* ours) { std::copy_n(ours, points_, theirs); });
}

void Pencil::solve(double* vectors, std::size_t count) {
  constexpr std::size_t batch = 4;
  const std::size_t threads = threads_worth(op_->threads, count * solve_seconds(op_, kept_));
  workspaces_.resize(std::max(workspaces_.size(), threads));
  share_out((count + batch - 1) / batch, threads, [&](std::size_t job, std::size_t worker) {
    solve_batch(vectors + job * batch * op_.unknowns(), std::min(batch, count - job * batch),
                workspaces_[worker]);
  });
}

}  // namespace spinfinity::solvers
