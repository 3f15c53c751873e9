// Bounds on input, set above real use, so that a mistake is refused at once.
#pragma once

#include <cstddef>

namespace spinfinity::limits {

inline constexpr std::size_t run_file_bytes = 4U << 20U;
inline constexpr std::size_t table_bytes = 32U << 20U;
inline constexpr std::size_t key_depth = 32;
inline constexpr std::size_t formula_bytes = 20'000;
inline constexpr std::size_t formula_nesting = 100;
/// The longest chain of operations, which bounds every recursion over an expression.
inline constexpr std::size_t expression_depth = 6'000;
inline constexpr std::size_t expression_nodes = 4'000'000;
/// Errors are held as doubles, whose range ends near 1e-308.
inline constexpr int digits = 250;
inline constexpr int resolution = 4'096;
inline constexpr int slabs = 100'000;
inline constexpr int domains = 10'000;
inline constexpr std::size_t composed_maps = 4;
inline constexpr int eigenvalues = 300;
inline constexpr int space_order = 4;
inline constexpr std::size_t fields = 256;
inline constexpr std::size_t names = 4'096;
inline constexpr std::size_t sweep_runs = 1'000'000;
inline constexpr unsigned threads = 1'024;

}  // namespace spinfinity::limits
