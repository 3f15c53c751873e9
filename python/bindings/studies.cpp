#include <optional>

#include "bindings.hpp"
#include "commands/study/compare.hpp"
#include "commands/study/sweep.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"

namespace spinfinity::python {
namespace {

/// `tree` gives each key a list of values, or the text that --vary takes.
std::vector<Variation> read_variations(const std::string& tree) {
  const Value lists = parse_json(tree, "vary");
  std::vector<Variation> variations;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const std::string& key = lists.keys().at(i);
    const Value& list = lists.items()[i];
    variations.push_back(list.is_text() ? parse_variation(key + "=" + list.text())
                                        : Variation{key, list.items()});
  }
  return variations;
}

std::string compare_variants(const RunFile& file, const std::string& vary, const Context& context) {
  std::string tree;
  interruptibly([&](const Monitor& monitor) {
    const CompareOptions options{.run = context.run_options(monitor)};
    tree = to_json(compare(file, read_variations(vary), *context.registry(), options), false);
  });
  return tree;
}

std::string sweep_variants(const RunFile& file, const std::string& vary, const Context& context,
                           const std::optional<std::string>& out, bool force,
                           const std::string& shard, bool follow) {
  std::string tree;
  interruptibly([&](const Monitor& monitor) {
    const SweepOptions options{.run = context.run_options(monitor),
                               .folder = out ? std::filesystem::absolute(*out) : "",
                               .force = force,
                               .shard = parse_shard(shard),
                               .follow = follow};
    tree = to_json(sweep(file, read_variations(vary), *context.registry(), options), false);
  });
  return tree;
}

}  // namespace

void bind_studies(py::module_& module) {
  module.attr("most_threads") = limits::threads;
  module.attr("most_runs") = limits::sweep_runs;
  module.def("compare", compare_variants);
  module.def("sweep", sweep_variants);
}

}  // namespace spinfinity::python
