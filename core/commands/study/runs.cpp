#include "commands/study/runs.hpp"

#include <algorithm>
#include <tuple>

#include "engine/run/engine.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/memory.hpp"

namespace spinfinity {
namespace {

Value failure(Status status, const std::string& message) {
  return Value::table({{"status", "failed"},
                       {"error", {}},
                       {"exit_status", static_cast<int>(status)},
                       {"message", message}});
}

/// The key that plots run along: the longest list of numbers, but in a comparison a resolution.
Value abscissa(const std::vector<Variation>& variations, bool comparison) {
  const auto merit = [&](const Variation& variation) {
    const std::vector<Value>& values = variation.values;
    const bool numbers = values.size() > 1 &&
                         std::all_of(values.begin(), values.end(), std::mem_fn(&Value::is_number));
    return std::tuple(numbers, comparison && is_resolution_key(variation.key), values.size(),
                      is_resolution_key(variation.key));
  };
  const auto best =
      std::max_element(variations.begin(), variations.end(),
                       [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
  if (best == variations.end() || !std::get<0>(merit(*best))) return {};
  return Value::table({{"key", best->key}, {"values", best->values.size()}});
}

}  // namespace

Value entry_or_failure(const std::function<Value()>& body) {
  try {
    return body();
  } catch (const Error& error) {
    if (error.status() == Status::interrupted) throw;
    return failure(error.status(), error.what());
  } catch (const std::bad_alloc&) {
    return failure(Status::system, out_of_memory());
  }
}

void copy_entries(const Value& from, Value& into) {
  for (std::size_t i = 0; i < from.keys().size(); ++i) into[from.keys()[i]] = from.items()[i];
}

Value with_settings(const Value& settings, const Value& entry) {
  Value run = Value::table({{"settings", settings}});
  copy_entries(entry, run);
  return run;
}

bool succeeded(const Value& run) { return run.at("status").text() == "ok"; }

Status status_of(const Value& run) {
  if (succeeded(run)) return Status::ok;
  return static_cast<Status>(static_cast<int>(run.at("exit_status").number()));
}

Value study_header(const std::string& command, const Product& product) {
  const Value& root = product.base().root;
  Value header = Value::table(
      {{"format", results_format}, {"version", SPINFINITY_VERSION}, {"command", command}});
  if (root.at("title").is_text()) header["title"] = root.at("title");
  header["varied"] = product.keys();
  header["along"] = abscissa(product.variations(), command == "compare");
  header["run_file"] = root;
  return header;
}

bool wants_report(const Value& study) { return study.at("run_file.output.report") != Value(false); }

void JsonStream::add(const Value& run) {
  write_((begun_ ? ",\n    " : "{\n  \"runs\": [\n    ") + to_json(run, false));
  begun_ = true;
}

void JsonStream::finish(const Value& rest) {
  write_((begun_ ? "\n  ]," : "{\n  \"runs\": [],") + to_json(rest).substr(1) + "\n");
}

}  // namespace spinfinity
