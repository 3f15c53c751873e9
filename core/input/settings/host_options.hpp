// The host's own keys of the run file, each declared once.
#pragma once

#include "input/settings/options.hpp"

namespace spinfinity {

/// The checked table "time", "space", "spectrum", "accuracy" or "output" of a run file, with the
/// defaults that hold for every equation. It is empty if the file has none.
Value host_section(const Value& root, const std::string& name);

/// The declared keys of such a table.
std::span<const spf_option* const> host_options(std::string_view section);

/// The top-level keys that the host reads. An equation's initial sub-problems add their names.
std::vector<std::string> host_root_keys();

/// A root whose keys that the host reads are in lower case, however they were written.
Value with_host_spelling(Value root);

}  // namespace spinfinity
