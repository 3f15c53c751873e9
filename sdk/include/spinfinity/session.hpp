// The call from the host that is under way on this thread, and how errors leave it.
#pragma once

#include <spinfinity/abi.h>

#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace spinfinity::sdk {

/// Throw it to end the run with a message and an exit status.
class Failure : public std::runtime_error {
 public:
  Failure(spf_status status, const std::string& message, const spf_value* where = nullptr)
      : std::runtime_error(message), status_(status), where_(where) {}
  [[nodiscard]] spf_status status() const { return status_; }
  [[nodiscard]] const spf_value* where() const { return where_; }

 private:
  spf_status status_;
  const spf_value* where_;
};

/// The input, or this combination of plugins, cannot work.
[[noreturn]] inline void refuse(const std::string& reason) { throw Failure(SPF_BAD_INPUT, reason); }

/// The system is singular, a value is not finite, or an iteration did not converge.
[[noreturn]] inline void fail_numerically(const std::string& reason) {
  throw Failure(SPF_NUMERICAL, reason);
}

namespace detail {

struct Session {
  const spf_host* host = nullptr;
  spf_context* context = nullptr;
};

inline Session& current_session() {
  static thread_local Session session;
  return session;
}

inline const spf_host& host() {
  if (current_session().host == nullptr) {
    throw std::logic_error("expressions and options exist only during a call from the host");
  }
  return *current_session().host;
}

inline void throw_if_failed() {
  // The host keeps its own message, which is the first and so the one that is shown.
  if (const spf_status status = host().status(current_session().context); status != SPF_OK) {
    throw Failure(status, "a call to the host failed");
  }
}

constexpr const char* name_of(const spf_rows* /*table*/) { return SPF_ROWS; }
constexpr const char* name_of(const spf_inputs* /*table*/) { return SPF_INPUTS; }
constexpr const char* name_of(const spf_outputs* /*table*/) { return SPF_OUTPUTS; }
constexpr const char* name_of(const spf_spectra* /*table*/) { return SPF_SPECTRA; }
constexpr const char* name_of(const spf_charts* /*table*/) { return SPF_CHARTS; }

template <class Table>
const Table& table() {
  if constexpr (std::is_same_v<Table, spf_host>) {
    return host();
  } else {
    const void* found = host().extension(name_of(static_cast<const Table*>(nullptr)));
    if (found == nullptr) throw std::runtime_error("it needs a newer version of spinfinity");
    return *static_cast<const Table*>(found);
  }
}

template <class Table, class Result, class... Parameters, class... Arguments>
Result call(Result (*Table::*function)(spf_context*, Parameters...), Arguments... arguments) {
  const auto target = table<Table>().*function;
  if constexpr (std::is_void_v<Result>) {
    target(current_session().context, arguments...);
    throw_if_failed();
  } else {
    const Result result = target(current_session().context, arguments...);
    throw_if_failed();
    return result;
  }
}

/// Runs plugin code so that no exception reaches the host.
template <class Body>
spf_status guarded(const spf_host* host, spf_context* context, Body body) noexcept {
  const Session outer = std::exchange(current_session(), {host, context});
  spf_status status = SPF_OK;
  try {
    body();
  } catch (const Failure& failure) {
    status = host->fail(context, failure.status(), failure.where(), failure.what());
  } catch (const std::bad_alloc&) {
    status = host->fail(context, SPF_SYSTEM, nullptr, "out of memory");
  } catch (const std::exception& error) {
    status = host->fail(context, SPF_BROKEN, nullptr, error.what());
  } catch (...) {
    status = host->fail(context, SPF_BROKEN, nullptr, "it threw something that is no exception");
  }
  current_session() = outer;
  return status;
}

inline std::vector<const char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<const char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string& text : strings) pointers.push_back(text.c_str());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace detail
}  // namespace spinfinity::sdk
