#pragma once

#include <cstddef>
#include <functional>

namespace spinfinity {

/// The cores that this process may use, and that its quota of processor time keeps busy.
unsigned available_cores();

/// Calls body(0)...body(count - 1) on up to `threads` threads, the caller's among them. After a
/// failure no more calls begin, and the failure with the lowest index is thrown.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& body);

}  // namespace spinfinity
