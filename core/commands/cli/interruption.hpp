#pragma once

#include <functional>

#include "output/results/output_folder.hpp"

namespace spinfinity::cli {

/// Calls the body. If the user interrupts it, the error says what became of the folder.
inline void saying_what_is_kept(const OutputFolder& folder, const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    if (error.status() != Status::interrupted) throw;
    throw Error(error.status(), folder.holds_result() ? "interrupted; the earlier result in " +
                                                            folder.path().string() + " is kept"
                                                      : "interrupted; nothing was kept");
  }
}

}  // namespace spinfinity::cli
