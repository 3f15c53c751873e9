// A solver works in double on the discrete operator. The host refines to any precision.
#pragma once

#include <spinfinity/plugin.hpp>

#include <span>

namespace spinfinity::sdk {

/// The square operator. abi.h describes its axes, its terms and the layout of vectors.
class Operator {
 public:
  explicit Operator(const spf_operator* table) : table_(table) {}

  const spf_operator* operator->() const { return table_; }
  [[nodiscard]] std::size_t unknowns() const { return table_->unknown_count; }
  [[nodiscard]] std::span<const spf_axis* const> axes() const {
    return {table_->axes, table_->axis_count};
  }
  [[nodiscard]] std::span<const spf_term* const> terms() const {
    return {table_->terms, table_->term_count};
  }
  /// About how many a factorisation will be given.
  [[nodiscard]] std::size_t right_sides() const {
    return SPF_HAS(spf_operator, table_, right_sides) ? table_->right_sides : 1;
  }

  /// y = A x.
  void apply(const double* x, double* y) const {
    if (table_->apply(table_, x, y) != SPF_OK) throw std::bad_alloc();
  }
  /// The whole matrix, row-major.
  [[nodiscard]] std::vector<double> dense() const {
    std::vector<double> matrix(unknowns() * unknowns());
    table_->dense(table_, matrix.data());
    return matrix;
  }
  /// Call it now and then in long work: it shows progress, and throws if the user interrupted.
  void progress(double fraction) const {
    if (table_->progress(table_, fraction) != 0) throw Failure(SPF_SYSTEM, "interrupted");
  }

 private:
  const spf_operator* table_;
};

/// A model, from sizes alone, of one factorisation and one solve.
struct Cost {
  double seconds;
  double bytes;
};

struct Report {
  std::size_t iterations = 1;
  /// The relative residual at which an iteration stopped.
  double tolerance = 0;
};

/// `accepts` returns the cost or calls `refuse`; the constructor factors; `solve` overwrites
/// `count` right-hand sides, one after the other, with their solutions. An iteration may have
/// `aim_for(double)`, which is told before each solve what relative error would be small enough.
template <class Type>
concept Solver = requires(Type solver, const Operator& op, double* vectors, std::size_t count) {
  { Type::accepts(op) } -> std::same_as<Cost>;
  Type(op);
  { solver.solve(vectors, count) } -> std::same_as<Report>;
};

template <Solver Type>
detail::Export solver_plugin(Info info) {
  static const spf_solver table{
      sizeof(spf_solver),
      [](const spf_host* host, spf_context* context, const spf_operator* op, spf_cost* cost) {
        return detail::guarded(host, context, [&] {
          const Cost model = Type::accepts(Operator(op));
          cost->seconds = model.seconds;
          cost->bytes = model.bytes;
        });
      },
      [](const spf_host* host, spf_context* context, const spf_operator* op, void** factorisation) {
        // NOLINTNEXTLINE(bugprone-unhandled-exception-at-new): `guarded` catches it.
        return detail::guarded(host, context, [&] { *factorisation = new Type(Operator(op)); });
      },
      [](const spf_host* host, spf_context* context, void* factorisation, double* vectors,
         std::size_t count, spf_solve_report* report) {
        return detail::guarded(host, context, [&] {
          Type& solver = *static_cast<Type*>(factorisation);
          if constexpr (requires { solver.aim_for(0.0); })
            solver.aim_for(SPF_HAS(spf_solve_report, report, enough) ? report->enough : 0);
          const Report result = solver.solve(vectors, count);
          report->iterations = result.iterations;
          report->tolerance = result.tolerance;
        });
      },
      [](void* factorisation) { delete static_cast<Type*>(factorisation); }};
  return {std::move(info), SPF_SOLVER, 0, nullptr, &table};
}

}  // namespace spinfinity::sdk
