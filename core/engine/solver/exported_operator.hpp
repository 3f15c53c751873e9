#pragma once

#include <array>

#include "engine/operator/operator.hpp"
#include "foundation/support/monitor.hpp"

namespace spinfinity {

/// An operator rounded to double, in the C tables that a solver plugin reads.
class ExportedOperator {
 public:
  /// The axes and the monitor must outlive it.
  template <class Real>
  ExportedOperator(const Operator<Real>& op, const Axis<Real>& time, const Axis<Real>& space,
                   unsigned threads, const Monitor& monitor);
  ExportedOperator(const ExportedOperator&) = delete;
  ExportedOperator& operator=(const ExportedOperator&) = delete;

  [[nodiscard]] const spf_operator* table() const { return &table_; }
  [[nodiscard]] const Operator<double>& op() const { return op_; }

 private:
  struct ExportedAxis {
    std::vector<double> nodes, to_chebyshev;
    std::vector<AxisMatrix<double>> rounded;
    std::vector<spf_matrix> matrices;
    std::vector<const spf_matrix*> pointers;
    spf_axis table{};
  };
  struct ExportedTerm {
    std::array<spf_factor, 2> factors;
    std::array<const spf_factor*, 2> pointers;
    spf_term table;
  };

  template <class Real>
  const std::vector<AxisMatrix<double>>* export_axis(const Axis<Real>& axis, int role);
  void export_terms(bool has_time, bool has_space);
  void fill_table(unsigned threads);

  const Monitor& monitor_;
  Operator<double> op_;
  std::array<ExportedAxis, 2> axes_;
  std::vector<const spf_axis*> axis_pointers_;
  std::vector<ExportedTerm> terms_;
  std::vector<const spf_term*> term_pointers_;
  spf_operator table_{};
};

/// Whether one factorisation serves both, given that solutions are refined.
bool nearly_equal(const Operator<double>& a, const Operator<double>& b);

}  // namespace spinfinity
