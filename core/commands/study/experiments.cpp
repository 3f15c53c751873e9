#include "commands/study/experiments.hpp"

#include "commands/study/compare.hpp"
#include "commands/study/runs.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"
#include "output/report/labels.hpp"

namespace spinfinity {
namespace {

std::string label_of(const Value& settings) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Value& value = settings.items()[i];
    const std::string name = report::symbol(split(settings.keys()[i], '.').back());
    parts.push_back((value.is_text() ? "" : name + " = ") + setting_text(value));
  }
  return join(parts);
}

}  // namespace

Experiments::Experiments(std::filesystem::path directory, std::vector<std::string> assignments,
                         Registry& registry, RunOptions options)
    : directory_(std::move(directory)),
      assignments_(std::move(assignments)),
      registry_(registry),
      options_(std::move(options)) {}

std::vector<Experiment> Experiments::of(const Value& entry,
                                        const std::vector<std::string>& changes) {
  RunFile base = load_run_file(directory_ / required(entry, "file").text());
  for (const std::string& assignment : as_texts(entry.at("set")))
    apply_assignment(base, assignment);
  for (const std::string& assignment : changes) apply_assignment(base, assignment);
  const Product product(base, parse_variations(as_texts(entry.at("vary")), most_compared_runs),
                        most_compared_runs);
  std::vector<Experiment> experiments;
  for (std::size_t index = 0; index < product.size(); ++index) {
    RunFile file = product.file(index);
    for (const std::string& assignment : assignments_) apply_assignment(file, assignment);
    const std::string key = to_json(file.root, false);
    auto known = results_.find(key);
    if (known == results_.end())
      known = results_.emplace(key, run(file, registry_, options_)).first;
    experiments.push_back({label_of(product.settings(index)), &known->second});
  }
  return experiments;
}

Value Experiments::plugin_versions() const {
  Value versions = Value::table();
  for (const auto& known : results_)
    copy_entries(known.second.summary.at("plugin_versions"), versions);
  return versions;
}

const Value& required(const Value& table, const std::string& key) {
  const Value* entry = table.find(key);
  if (entry == nullptr) refuse(table.origin, "the key '" + key + "' is missing");
  return *entry;
}

std::vector<Value> as_list(const Value& value) {
  if (value.is_null() || value.is_array()) return value.items();
  return {value};
}

std::vector<std::string> as_texts(const Value& value) {
  std::vector<std::string> texts;
  for (const Value& item : as_list(value)) texts.push_back(item.text());
  return texts;
}

}  // namespace spinfinity
