// Checks a plugin's version, summary and options.
#include <cmath>
#include <set>
#include <span>

#include "commands/authoring/checklist.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

bool is_blank(const char* text) { return trimmed(text).empty(); }

bool has_type(const Value& value, int type) {
  switch (type) {
    case SPF_OPTION_INTEGER:
      return value.kind() == Value::Kind::integer;
    case SPF_OPTION_REAL:
      return value.is_number() || value.is_text();
    case SPF_OPTION_BOOLEAN:
      return value.kind() == Value::Kind::boolean;
    case SPF_OPTION_TEXT:
      return value.is_text();
    default:
      return true;
  }
}

bool is_a_choice(const Value& value, const char* const* choices) {
  for (; *choices != nullptr; ++choices) {
    if (value.text() == *choices) return true;
  }
  return false;
}

void check_default(const spf_option& option, const std::string& subject) {
  if (option.required != 0) reject(subject + " is required, and yet has a default");
  const std::string about = "the default of " + subject + ", " + option.fallback + ",";
  const Value value = parse_setting(option.fallback);
  if (!has_type(value, option.type)) reject(about + " is not of the option's type");
  if (value.number() < option.minimum || value.number() > option.maximum) {
    reject(about + " is outside the option's bounds");
  }
  if (option.choices != nullptr && !is_a_choice(value, option.choices)) {
    reject(about + " is not among the option's choices");
  }
}

void check_option(const spf_option& option) {
  const std::string name = option.name;
  const std::string subject = "the option '" + name + "'";
  if (name.empty() || name.find_first_of(".= ") != std::string::npos) {
    reject(subject + " needs a name that --set can spell: no dot, space or equals sign");
  }
  if (is_blank(option.help)) reject(subject + " has no help text");
  if (std::isunordered(option.minimum, option.maximum) || option.minimum > option.maximum) {
    reject(subject + " has a minimum that is above its maximum");
  }
  if (option.choices != nullptr && option.type != SPF_OPTION_TEXT) {
    reject(subject + " has choices, which only text can have");
  }
  if (option.fallback != nullptr) check_default(option, subject);
}

}  // namespace

bool check_schema(const Plugin& plugin, const Checklist& list) {
  return list.step("describes itself and its options", [&] {
    const spf_plugin& table = *plugin.table;
    if (is_blank(table.version)) reject("it has no version, which results record");
    if (is_blank(table.summary)) reject("it has no summary");
    std::set<std::string> names;
    for (const spf_option* option : std::span(table.options, table.option_count)) {
      check_option(*option);
      if (!names.insert(option->name).second) {
        reject("it has two options named '" + std::string(option->name) + "'");
      }
    }
    return "version " + std::string(table.version) + ", " + counted(names.size(), "option");
  });
}

}  // namespace spinfinity
