#include "input/settings/run_file.hpp"

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

// These tables' keys are the user's own names, in which letter case matters.
bool holds_user_names(std::string_view key) {
  return key == "data" || key == "exact" || key == "derived" || key == "parameters";
}

}  // namespace

RunFile load_run_file(const std::filesystem::path& path) {
  const std::string text = read_file(path, limits::table_bytes);
  // A stored run holds its functions as series, which may be as long as tables are.
  if (text.size() > limits::run_file_bytes && text.find("series = {") == std::string::npos) {
    refuse({}, path.string() + " is larger than the limit of " +
                   std::to_string(limits::run_file_bytes >> 20U) + " MiB");
  }
  return parse_run_file(text, path.string(), path.parent_path());
}

RunFile parse_run_file(std::string_view text, const std::string& name,
                       const std::filesystem::path& directory) {
  RunFile file{parse_toml(text, name), directory};
  file.root.origin.line = file.root.origin.column = 0;
  return file;
}

RunFile make_run_file(Value root, const std::string& name, const std::filesystem::path& directory) {
  set_origins(root, std::make_shared<const std::string>(name), "");
  if (!root.is_table()) refuse(root.origin, "expected a table, but found " + root.in_words());
  return {std::move(root), directory};
}

void set_key(RunFile& file, std::string_view key, Value value, const std::string& source) {
  const auto name = std::make_shared<const std::string>(source);
  const std::vector<std::string> parts = split(key, '.');
  const Origin origin{name, 0, 0, abbreviated(key)};
  if (parts.size() > limits::key_depth) {
    refuse(origin, "a key has more parts than the limit of " + std::to_string(limits::key_depth));
  }
  Value* place = &file.root;
  std::string path;
  bool exact_case = false;
  for (const std::string& written : parts) {
    std::string part(trimmed(written));
    if (part.empty()) refuse(origin, "expected a dotted key, such as time.n");
    if (place->is_text() && !exact_case) {
      const Origin table_origin = place->origin;
      *place = Value::table({{"plugin", *place}});
      place->origin = table_origin;
    }
    if (place->is_null()) {
      *place = Value::table();
      place->origin = {name, 0, 0, path};
    }
    if (!place->is_table())
      refuse(origin, path + " is " + place->in_words() + ", which has no keys");
    for (const std::string& existing : place->keys()) {
      if (!exact_case && place->find(part) == nullptr && lower_case(existing) == lower_case(part)) {
        part = existing;
      }
    }
    exact_case = holds_user_names(lower_case(part));
    path += (path.empty() ? "" : ".") + part;
    place = &(*place)[part];
  }
  set_origins(value, name, path);
  *place = std::move(value);
}

void apply_assignment(RunFile& file, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw Error(Status::bad_input,
                "--set takes KEY=VALUE, but found '" + abbreviated(assignment) + "'");
  }
  set_key(file, trimmed(assignment.substr(0, equals)),
          parse_setting(trimmed(assignment.substr(equals + 1))));
}

}  // namespace spinfinity
