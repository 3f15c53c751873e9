// The module spinfinity._engine. It is private: trees cross as JSON text and arrays as buffers, and
// the Python package gives them their form. So it does not depend on NumPy's version.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "engine/run/engine.hpp"

namespace spinfinity::python {

namespace py = pybind11;

/// What a call needs besides its arguments. Paths are bytes, as the system has them.
struct Context {
  std::string prefix;
  std::vector<std::string> plugin_path;
  /// 0 is every core.
  unsigned threads;

  [[nodiscard]] std::shared_ptr<Registry> registry() const;
  [[nodiscard]] RunOptions run_options(const Monitor& monitor) const;
};

/// Does the work without the GIL, and lets Ctrl-C through. Python handles signals only on its main
/// thread. Work that may wait for other threads runs beside it; other work looks up now and then.
void interruptibly(const std::function<void(const Monitor&)>& work, bool is_serial = false);

void bind_solution(py::module_& module);
void bind_studies(py::module_& module);

}  // namespace spinfinity::python
