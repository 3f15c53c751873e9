#include "commands/authoring/checklist.hpp"

#include "foundation/support/memory.hpp"

namespace spinfinity {
namespace {

Value entry(const std::string& name, const char* status, const std::string& message) {
  return Value::table({{"name", name}, {"status", status}, {"message", message}});
}

}  // namespace

bool Checklist::step(const std::string& name, const std::function<std::string()>& body) const {
  send_(entry(name, "begun", ""));
  try {
    send_(entry(name, "ok", body()));
    return true;
  } catch (const Skipped& reason) {
    skip(name, reason.what());
  } catch (const std::bad_alloc&) {
    send_(entry(name, "failed", out_of_memory()));
  } catch (const std::exception& error) {
    send_(entry(name, "failed", error.what()));
  }
  return false;
}

void Checklist::skip(const std::string& name, const std::string& reason) const {
  send_(entry(name, "skipped", reason));
}

}  // namespace spinfinity
