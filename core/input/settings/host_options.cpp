#include "input/settings/host_options.hpp"

#include <array>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// The equation supplies the defaults of these. Bounds may use its parameters, so they are trees.
constexpr spf_option basis_key = optional_key("basis", SPF_OPTION_TREE, "the basis plugin");
constexpr spf_option map_key =
    optional_key("map", SPF_OPTION_TREE, "the map plugin, or a list of them to compose");
constexpr spf_option n_key = optional_key("n", SPF_OPTION_INTEGER, "the grid has n + 1 nodes",
                                          nullptr, 1, limits::resolution);
constexpr spf_option start_key =
    optional_key("start", SPF_OPTION_TREE, "where the interval begins");
constexpr spf_option end_key = optional_key("end", SPF_OPTION_TREE, "where the interval ends");
constexpr spf_option slabs_key =
    optional_key("slabs", SPF_OPTION_TREE, "a count, or a list of break points");

constexpr spf_option domains_key =
    optional_key("domains", SPF_OPTION_TREE, "a count, or a list of break points");
constexpr spf_option periodic_key =
    optional_key("periodic", SPF_OPTION_BOOLEAN, "joins the two ends");

constexpr spf_option tolerance_key =
    optional_key("tolerance", SPF_OPTION_REAL, "the largest relative error", nullptr, 1e-300, 1);
constexpr spf_option digits_key = optional_key(
    "digits", SPF_OPTION_INTEGER, "the working precision", nullptr, 16, limits::digits);
constexpr spf_option extended_key =
    optional_key("extended", SPF_OPTION_BOOLEAN, "at 16 digits, refine in long double");
constexpr spf_option estimate_key =
    optional_key("estimate", SPF_OPTION_BOOLEAN,
                 "false skips the error estimate on a given grid; true if unset");

constexpr spf_option probes_key =
    optional_key("probes", SPF_OPTION_TREE, "points at which to report the outputs");
constexpr spf_option derived_key =
    optional_key("derived", SPF_OPTION_TREE, "further outputs, as formulas");
constexpr spf_option report_key =
    optional_key("report", SPF_OPTION_BOOLEAN, "write report.html", "true", 0, 1);

constexpr spf_option count_key = optional_key(
    "count", SPF_OPTION_INTEGER, "how many eigenvalues to find", "1", 1, limits::eigenvalues);
constexpr spf_option near_key = optional_key(
    "near", SPF_OPTION_TREE, "a complex number; the eigenvalues closest to it are found");

constexpr std::array spectrum_options{&count_key, &near_key};
constexpr std::array time_options{&basis_key, &n_key, &map_key, &start_key, &end_key, &slabs_key};
constexpr std::array space_options{&basis_key, &n_key,       &map_key,     &start_key,
                                   &end_key,   &domains_key, &periodic_key};
constexpr std::array accuracy_options{&tolerance_key, &digits_key, &extended_key, &estimate_key};
constexpr std::array output_options{&probes_key, &derived_key, &report_key};

}  // namespace

std::span<const spf_option* const> host_options(std::string_view section) {
  if (section == "time") return time_options;
  if (section == "space") return space_options;
  if (section == "accuracy") return accuracy_options;
  if (section == "spectrum") return spectrum_options;
  return output_options;
}

Value host_section(const Value& root, const std::string& name) {
  Value section = root.at(name);
  if (section.is_null()) {
    section = Value::table();
    section.origin = origin_of(root, name);
  }
  resolve_options(section, host_options(name));
  return section;
}

std::vector<std::string> host_root_keys() {
  return {"title", "equation", "data",     "guess",  "spectrum", "time",
          "space", "solver",   "accuracy", "output", "exact"};
}

Value with_host_spelling(Value root) {
  const std::vector<std::string> known = host_root_keys();
  for (std::size_t i = 0; i < root.size(); ++i) {
    const std::string lower = lower_case(root.keys()[i]);
    for (const std::string& key : known) {
      if (key == lower && root.find(key) == nullptr) root.rename(i, key);
    }
  }
  return root;
}

}  // namespace spinfinity
