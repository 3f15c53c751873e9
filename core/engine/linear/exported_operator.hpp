#pragma once

#include "engine/discrete/slab_operator.hpp"
#include "foundation/support/monitor.hpp"

namespace spinfinity {

/// An operator of one cell, in the C tables that a solver plugin reads.
class ExportedOperator {
 public:
  /// The operator's axes and the monitor must outlive it.
  ExportedOperator(SlabOperator<double> op, std::size_t right_sides, unsigned threads,
                   const Monitor& monitor);
  ExportedOperator(const ExportedOperator&) = delete;
  ExportedOperator& operator=(const ExportedOperator&) = delete;

  [[nodiscard]] const spf_operator* table() const { return &table_; }

 private:
  struct ExportedAxis {
    std::vector<spf_matrix> matrices;
    std::vector<const spf_matrix*> pointers;
    spf_axis table{};
  };
  struct ExportedTerm {
    PerAxis<spf_factor> factors;
    PerAxis<const spf_factor*> pointers;
    spf_term table;
  };

  void export_axis(std::size_t index);
  void export_terms();
  void export_border();
  void fill_table(std::size_t right_sides, unsigned threads);

  const Monitor& monitor_;
  SlabOperator<double> op_;
  PerAxis<ExportedAxis> axes_;
  std::vector<const spf_axis*> axis_pointers_;
  std::vector<ExportedTerm> terms_;
  std::vector<const spf_term*> term_pointers_;
  std::vector<double> scalar_columns_, scalar_rows_;
  spf_operator table_{};
};

}  // namespace spinfinity
