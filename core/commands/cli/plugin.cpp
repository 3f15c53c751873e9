// spinfinity plugin list, show, new and check.

#include "commands/authoring/catalogue.hpp"
#include "commands/authoring/plugin_check.hpp"
#include "commands/authoring/project.hpp"
#include "commands/cli/command.hpp"
#include "commands/cli/plugin_text.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity::cli {
namespace {

void print_json(const Value& value) { print(to_json(value) + "\n"); }

Status list(const Common& common) {
  const Value plugins = list_plugins(*common.registry(), common.run_options().monitor);
  if (common.json) {
    print_json(Value::table({{"plugins", plugins}}));
  } else {
    print(list_text(plugins));
  }
  return Status::ok;
}

/// Run files choose "auto" like a solver, so users look for it here.
Value describe_auto(Registry& registry) {
  return Value::table({{"name", "auto"},
                       {"status", "ok"},
                       {"kind", kind_name(Kind::solver)},
                       {"version", SPINFINITY_VERSION},
                       {"summary", "Takes the cheapest of these that accepts the operator: " +
                                       join(registry.automatic_solvers())},
                       {"options", Value::array()}});
}

Status show(const Common& common, const std::string& name) {
  const auto registry = common.registry();
  const Value plugin = name == "auto"
                           ? describe_auto(*registry)
                           : describe_plugin(name, *registry, common.run_options().monitor);
  if (plugin.at("status").text() != "ok") {
    throw Error(Status::broken_plugin, plugin.at("message").text());
  }
  print(common.json ? to_json(plugin) + "\n" : plugin_text(plugin));
  return Status::ok;
}

Status create(const Common& common, const std::string& kind, const std::string& name) {
  const auto registry = common.registry();
  const std::string folder = common.out.empty() ? name : common.out;
  Value project = Value::table({{"kind", kind}, {"name", name}, {"folder", folder}});
  for (const std::string& file :
       create_project(kind, name, folder, registry->data_directory(), program_prefix())) {
    project["files"].push_back(file);
  }
  project["hides"] = Value::array();
  for (const auto& path : registry->locate(name)) project["hides"].push_back(path.string());
  if (common.json) {
    print_json(project);
  } else if (!common.quiet) {
    print(project_text(project));
  }
  return Status::ok;
}

struct CheckArguments {
  std::string library, example;
  unsigned seconds = CheckRequest{}.seconds;
};

std::filesystem::path find_library(const std::string& word, const Registry& registry) {
  if (std::filesystem::is_regular_file(word)) return word;
  if (const auto found = registry.locate(word); !found.empty()) return found.front();
  refuse({}, abbreviated(word, 200) + " is neither a file nor a plugin in the search path; give " +
                 "a built library, such as build/NAME.so");
}

Status validate(const Common& common, const CheckArguments& arguments) {
  const auto registry = common.registry();
  CheckRequest request{.library = find_library(arguments.library, *registry),
                       .assignments = common.assignments,
                       .seconds = arguments.seconds};
  if (!arguments.example.empty()) request.example = load_run_file(arguments.example);

  const Value report = check_plugin(request, *registry, common.run_options());
  if (common.json) {
    print_json(report);
  } else if (!common.quiet) {
    print(check_text(report));
  }
  for (const Value& step : report.at("checks").items()) {
    if (step.at("status").text() != "failed") continue;
    throw Error(Status::broken_plugin, request.library.string() + " fails the check '" +
                                           step.at("name").text() +
                                           "': " + step.at("message").text());
  }
  return Status::ok;
}

}  // namespace

void add_plugin(Command& program, const Common& common) {
  struct Arguments {
    std::string kind, name;
    CheckArguments check;
  };
  const auto arguments = std::make_shared<Arguments>();
  Command& plugin = program.subcommand("plugin", "List, show, make and validate plugins");

  plugin.subcommand("list", "List the plugins in the search path").action([&common] {
    return list(common);
  });

  Command& showing = plugin.subcommand("show", "Print a plugin's options");
  showing.argument("NAME", arguments->name, "The plugin");
  showing.action([&common, arguments] { return show(common, arguments->name); });

  Command& creating = plugin.subcommand("new", "Make a plugin project in ./NAME, or in --out");
  creating.argument("KIND", arguments->kind, "basis, map, equation or solver");
  creating.argument("NAME", arguments->name, "The new plugin's name");
  creating.action(
      [&common, arguments] { return create(common, arguments->kind, arguments->name); });

  Command& checking = plugin.subcommand("check", "Validate a library in a child process");
  checking.argument("PATH", arguments->check.library, "The library, or a plugin's name");
  checking.option("--example", "FILE", arguments->check.example,
                  "A run file that uses the plugin, in place of the one that it carries");
  checking.option("--time-limit", arguments->check.seconds, 1, 86'400,
                  "Seconds until the check counts as hung (default: " +
                      std::to_string(arguments->check.seconds) + ")");
  checking.action([&common, arguments] { return validate(common, arguments->check); });
}

}  // namespace spinfinity::cli
