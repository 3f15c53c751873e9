#include "commands/cli/plugin_text.hpp"

#include <algorithm>

#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity::cli {
namespace {

std::vector<std::string> texts(const Value& array) {
  std::vector<std::string> result;
  result.reserve(array.size());
  for (const Value& item : array.items()) result.push_back(item.text());
  return result;
}

std::string padded(std::string text, std::size_t width) {
  text.resize(std::max(text.size(), width), ' ');
  return text + "  ";
}

std::size_t longest_name(const Value& array) {
  std::size_t width = 0;
  for (const Value& item : array.items()) width = std::max(width, item.at("name").text().size());
  return width;
}

std::string kind_text(const Value& plugin) {
  const std::string& kind = plugin.at("kind").text();
  const Value& roles = plugin.at("roles");
  return roles.is_null() ? kind : kind + " in " + join(texts(roles), " and ");
}

std::string option_terms(const Value& option) {
  std::vector<std::string> terms{option.at("type").text()};
  if (const Value* choices = option.find("choices")) {
    terms = {"one of " + to_inline_toml(*choices)};
  }
  if (const Value* least = option.find("minimum")) terms.push_back("at least " + least->text());
  if (const Value* most = option.find("maximum")) terms.push_back("at most " + most->text());
  if (const Value* fallback = option.find("default")) {
    terms.push_back("default " + to_inline_toml(*fallback));
  } else {
    terms.emplace_back(option.at("required") == Value(true) ? "required" : "optional");
  }
  return join(terms);
}

/// One word for a shell.
std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '/' ||
           letter == '.';
  };
  if (std::all_of(text.begin(), text.end(), is_plain)) return text;
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

}  // namespace

std::string list_text(const Value& plugins) {
  const std::size_t width = longest_name(plugins);
  std::string text;
  std::string heading;
  for (const Value& plugin : plugins.items()) {
    const bool broken = plugin.find("kind") == nullptr;
    const std::string group = broken ? "broken" : plugin.at("kind").text();
    if (group != heading) text += (text.empty() ? "" : "\n") + group + "\n";
    heading = group;
    text += "  " + padded(plugin.at("name").text(), width) +
            plugin.at(broken ? "message" : "summary").text();
    if (const Value* roles = plugin.find("roles")) text += " (" + join(texts(*roles)) + ")";
    text += "\n";
    for (const std::string& hidden : texts(plugin.at("hides"))) {
      text += "  " + padded("", width) + plugin.at("path").text() + " hides " + hidden + "\n";
    }
  }
  return text.empty() ? "There is no plugin in the search path.\n" : text;
}

std::string plugin_text(const Value& plugin) {
  std::string text = plugin.at("name").text() + " " + plugin.at("version").text() + ", " +
                     kind_text(plugin) + "\n" + plugin.at("summary").text() + "\n";
  if (const Value* path = plugin.find("path")) text += path->text() + "\n";
  for (const std::string& hidden : texts(plugin.at("hides"))) text += "It hides " + hidden + "\n";

  const Value& options = plugin.at("options");
  text += options.size() == 0 ? "\nIt has no options.\n" : "\nOptions\n";
  const std::size_t width = longest_name(options);
  for (const Value& option : options.items()) {
    text += "  " + padded(option.at("name").text(), width) + option.at("help").text() + "\n";
    text += "  " + padded("", width) + option_terms(option) + "\n";
  }
  return text;
}

std::string project_text(const Value& project) {
  const std::string& folder = project.at("folder").text();
  std::string text = "Made " + folder + " with " + join(texts(project.at("files"))) + ".\n";
  for (const std::string& hidden : texts(project.at("hides"))) {
    text += "Where it is in the search path, it will hide " + hidden + ".\n";
  }
  return text + "Build, test and run it:\n\n  cd " + shell_word(folder) +
         "\n  cmake -S . -B build && cmake --build build"
         "\n  ctest --test-dir build --output-on-failure"
         "\n  spinfinity run run.toml --plugin-path build\n";
}

std::string check_text(const Value& report) {
  std::string text = report.at("path").text() + "\n";
  for (const Value& step : report.at("checks").items()) {
    const std::string& status = step.at("status").text();
    const std::string& message = step.at("message").text();
    text += "  " + padded(status == "failed" ? "FAILED" : status, 7) + step.at("name").text() +
            (message.empty() ? "" : ": " + message) + "\n";
  }
  return text;
}

}  // namespace spinfinity::cli
