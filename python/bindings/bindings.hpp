// The module spinfinity._engine. It is private: trees cross as JSON text and arrays as buffers, and
// the Python package gives them their form. So it does not depend on NumPy's version.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>
#include <thread>

#include "engine/run/engine.hpp"

namespace spinfinity::python {

namespace py = pybind11;

/// What a call needs besides its arguments. Paths are bytes, as the system has them.
struct Context {
  std::string prefix;
  std::vector<std::string> plugin_path;
  /// 0 is every core.
  unsigned threads;

  /// The plugins, found on first use, if the path is not the usual one. Copies share them.
  struct Plugins {
    std::mutex mutex;
    std::shared_ptr<Registry> registry;
  };
  std::shared_ptr<Plugins> own = std::make_shared<Plugins>();

  [[nodiscard]] std::shared_ptr<Registry> registry() const;
  [[nodiscard]] RunOptions run_options(const Monitor& monitor) const;
};

/// Doubles that NumPy can adopt.
struct Doubles {
  std::vector<double> values;
};

/// The first of `count` contiguous doubles.
double* doubles_of(const py::buffer_info& buffer, std::size_t count);

/// What a function of the user's raised. It is no std::exception, so that nothing on its way to the
/// caller takes it for a failure of one run.
struct UserException {
  py::error_already_set error;
};

/// Hold one, made with the GIL, around any work that lets go of the GIL. Python ends a daemon
/// thread that takes it back too late, which aborts the process, so at exit we wait for such work.
class Busy {
 public:
  /// Raises SystemExit if the exit has begun on another thread.
  Busy();
  ~Busy();
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;

  /// Whether the work should stop. Any thread may ask.
  [[nodiscard]] bool is_abandoned() const;

 private:
  std::thread::id thread_ = std::this_thread::get_id();
};

/// Does the work without the GIL, and lets Ctrl-C through. Python handles signals only on its main
/// thread. So work that may wait for other threads runs on a thread of its own; serial work polls.
void interruptibly(const std::function<void(const Monitor&)>& work, bool is_serial = false);

/// Gives a run the functions, arrays and solutions in `objects`, and stored ones too.
std::shared_ptr<const Supplier> supplier_of(const py::dict& objects, const Context& context);

/// Copies the solution of an _engine.Solved, which must stay alive. The copying needs no GIL.
std::function<Solution()> copier_of(const py::object& solved);

void bind_solution(py::module_& module);
void bind_studies(py::module_& module);

}  // namespace spinfinity::python
