#include "commands/authoring/plugin_check.hpp"

#include "commands/authoring/checklist.hpp"

namespace spinfinity {
namespace {

std::optional<RunFile> example_for(const Plugin& plugin, const CheckRequest& request) {
  std::optional<RunFile> example = request.example;
  const spf_plugin* table = plugin.table;
  if (!example && table->example != nullptr) {
    example = parse_run_file(table->example, "the example in " + plugin.path.filename().string());
  }
  if (!example && !request.assignments.empty()) {
    reject("--set changes the example, and the plugin has none; give one with --example FILE");
  }
  if (!example && plugin.kind == Kind::equation) {
    reject(
        "an equation is checked through a run file; give one with --example FILE, or build it "
        "in with spinfinity_add_plugin(... EXAMPLE FILE)");
  }
  for (const std::string& assignment : request.assignments) apply_assignment(*example, assignment);
  return example;
}

/// The first table that chooses the plugin and may set its options.
const Value* find_choice(const Value& settings, const std::string& name) {
  if (!settings.is_table()) return nullptr;
  if (settings.at("plugin") == Value(name)) return &settings;
  for (const Value& item : settings.items()) {
    if (const Value* choice = find_choice(item, name)) return choice;
  }
  return nullptr;
}

void run_checks(const CheckRequest& request, Registry& registry, const RunOptions& options,
                const Checklist& list) {
  Candidate candidate{{}, {}, {}, registry, options};
  Plugin& plugin = candidate.plugin;
  const bool loaded = list.step("loads", [&] {
    plugin = load_plugin(request.library);
    return "the " + kind_name(plugin.kind) + " '" + plugin.name + "', for ABI version " +
           std::to_string(plugin.table->abi_version);
  });
  if (!loaded || !check_schema(plugin, list)) return;
  registry.adopt(plugin);

  candidate.choice = Value::table({{"plugin", plugin.name}});
  const bool has_example = list.step("has an example", [&] {
    candidate.example = example_for(plugin, request);
    if (!candidate.example) throw Checklist::Skipped("none is built in, and none was given");
    if (const Value* choice = find_choice(candidate.example->root, plugin.name)) {
      candidate.choice = *choice;
    }
    return "";
  });
  if (plugin.kind == Kind::basis) check_basis(candidate, list);
  if (plugin.kind == Kind::map) check_map(candidate, list);
  if (plugin.kind == Kind::solver) check_solver(candidate, list);
  if (has_example) check_example(candidate, list);
}

}  // namespace

Value check_plugin(const CheckRequest& request, Registry& registry, const RunOptions& options) {
  // Only the parent draws progress and answers Ctrl-C.
  const RunOptions silent{.threads = options.threads};
  const ChildOutcome outcome = run_in_child(
      [&](const SendMessage& send) { run_checks(request, registry, silent, Checklist(send)); },
      request.seconds, options.monitor);

  Value checks = Value::array();
  Value under_way = Value::table({{"name", "loads"}});
  bool failed = !outcome.fault.empty();
  for (const Value& message : outcome.messages) {
    const std::string& status = message.at("status").text();
    if (status == "begun") {
      under_way = message;
    } else {
      checks.push_back(message);
    }
    failed = failed || status == "failed";
  }
  if (!outcome.fault.empty()) {
    under_way["status"] = "failed";
    under_way["message"] = "it " + outcome.fault;
    checks.push_back(under_way);
  }
  return Value::table({{"path", request.library.string()},
                       {"status", failed ? "failed" : "ok"},
                       {"checks", checks}});
}

}  // namespace spinfinity
