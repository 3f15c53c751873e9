#include <spdlog/sinks/base_sink.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <future>

#include "bindings.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/parallel.hpp"
#include "input/settings/fit_memory.hpp"

namespace spinfinity::python {
namespace {

/// A message may quote a file in any encoding.
py::object lenient_text(std::string_view text) {
  return py::bytes(text.data(), text.size()).attr("decode")("utf-8", "backslashreplace");
}

/// Keeps the engine's warnings until a thread that holds the GIL can issue them.
class PendingWarnings final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  std::vector<std::string> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(messages_, {});
  }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    messages_.emplace_back(message.payload.data(), message.payload.size());
  }
  void flush_() override {}

  std::vector<std::string> messages_;
};

const std::shared_ptr<PendingWarnings>& pending_warnings() {
  static const auto sink = std::make_shared<PendingWarnings>();
  return sink;
}

/// The work under way, which the GIL guards, and the thread that is ending the program.
int busy_count = 0;
std::atomic<std::thread::id> exiting_thread;

[[noreturn]] void end_this_thread() {
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

void translate(std::exception_ptr failure) {
  const auto raise = [](Status status, const char* message) {
    const py::object error =
        py::module_::import("spinfinity._errors")
            .attr("from_engine")(static_cast<int>(status), lenient_text(message));
    PyErr_SetObject(py::type::of(error).ptr(), error.ptr());
  };
  try {
    std::rethrow_exception(std::move(failure));
  } catch (UserException& raised) {
    raised.error.restore();
  } catch (const Error& error) {
    raise(error.status(), error.what());
  } catch (const std::system_error& error) {
    raise(Status::system, error.what());
  }
}

void bind_run_file(py::module_& module) {
  py::class_<RunFile>(module, "RunFile", py::dynamic_attr())
      .def_static("load",
                  [](const std::string& path) {
                    RunFile file = load_run_file(path);
                    // A function of the user's may change the directory.
                    file.directory = std::filesystem::current_path() / file.directory;
                    return file;
                  })
      .def_static("from_json",
                  [](const std::string& tree) {
                    return make_run_file(parse_json(tree, "settings"), "settings",
                                         std::filesystem::current_path());
                  })
      .def("copy", [](const RunFile& file) { return file; })
      .def("keep_fits", [](RunFile& file) { file.fits = std::make_shared<FitMemory>(); })
      .def("supply", [](RunFile& file, const py::dict& objects,
                        const Context& context) { file.supplier = supplier_of(objects, context); })
      .def("set", [](RunFile& file, const std::string& key, const std::string& value) {
        set_key(file, key, parse_json(value, key), "override");
      });
}

}  // namespace

// Finding the plugins takes a tenth of a small run. The bundled ones stay as they are, so runs that
// look nowhere else share them.
std::shared_ptr<Registry> Context::registry() const {
  const auto made = [&] {
    return std::make_shared<Registry>(
        prefix, std::vector<std::filesystem::path>(plugin_path.begin(), plugin_path.end()));
  };
  const char* listed = std::getenv("SPINFINITY_PLUGIN_PATH");
  if (!plugin_path.empty() || (listed != nullptr && *listed != '\0')) {
    const std::lock_guard lock(own->mutex);
    if (!own->registry) own->registry = made();
    return own->registry;
  }
  static const std::shared_ptr<Registry> bundled = made();
  return bundled;
}

RunOptions Context::run_options(const Monitor& monitor) const {
  return {threads > 0 ? threads : available_cores(), monitor};
}

Busy::Busy() {
  if (is_abandoned()) end_this_thread();
  ++busy_count;
}

Busy::~Busy() { --busy_count; }

bool Busy::is_abandoned() const {
  const std::thread::id exiting = exiting_thread;
  return exiting != std::thread::id() && exiting != thread_;
}

double* doubles_of(const py::buffer_info& buffer, std::size_t count) {
  if (buffer.format != "d" || buffer.ndim != 1 || static_cast<std::size_t>(buffer.size) != count ||
      (count > 1 && buffer.strides[0] != sizeof(double))) {
    throw py::value_error("expected " + std::to_string(count) + " contiguous doubles");
  }
  return static_cast<double*>(buffer.ptr);
}

void interruptibly(const std::function<void(const Monitor&)>& work, bool is_serial) {
  constexpr std::chrono::duration<double> pause(0.05);
  const Busy busy;
  std::atomic<bool> stop = false;
  const auto look_for_signals = [&] {
    if (stop) return;
    const py::gil_scoped_acquire held;
    stop = PyErr_CheckSignals() != 0;
  };
  Stopwatch since_last_look;
  const Monitor monitor{.interrupted = [&] {
    if (is_serial && since_last_look.seconds() > pause.count()) {
      look_for_signals();
      since_last_look = {};
    }
    return stop || busy.is_abandoned();
  }};
  std::future<void> done;
  {
    const py::gil_scoped_release released;
    // The work is deferred to this thread also if no other can start.
    const std::launch anywhere = std::launch::async | std::launch::deferred;
    done = std::async(is_serial ? std::launch::deferred : anywhere, work, monitor);
    while (done.wait_for(pause) == std::future_status::timeout) look_for_signals();
    done.wait();
  }
  if (stop) throw py::error_already_set();
  if (busy.is_abandoned()) end_this_thread();
  for (const std::string& message : pending_warnings()->take()) {
    py::module_::import("spinfinity._errors").attr("warn")(lenient_text(message));
  }
  done.get();
}

}  // namespace spinfinity::python

PYBIND11_MODULE(_engine, module) {
  using namespace spinfinity::python;
  spdlog::set_default_logger(std::make_shared<spdlog::logger>("spinfinity", pending_warnings()));
  spdlog::default_logger()->set_level(spdlog::level::warn);
  py::register_local_exception_translator(translate);

  module.attr("version") = SPINFINITY_VERSION;
  module.def("begin_exit", [] { exiting_thread = std::this_thread::get_id(); });
  module.def("is_busy", [] { return busy_count > 0; });
  module.def("forget_other_threads", [] { busy_count = 0; });
  py::class_<Context>(module, "Context")
      .def(py::init<std::string, std::vector<std::string>, unsigned>());
  bind_run_file(module);
  bind_solution(module);
  bind_studies(module);
}
