// What plugins say about themselves. Each is loaded in a child process, so that a broken one stops
// nothing.
#pragma once

#include "foundation/support/monitor.hpp"
#include "foundation/support/value.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {

/// The plugin that wins the name: "name", "path", "hides" (the paths of those that lose) and
/// "status". If that is "ok" there are "kind", "version", "summary", "options" and, for a map,
/// "roles"; if it is "broken", a "message". A name that no plugin has is bad input.
Value describe_plugin(const std::string& name, Registry& registry, const Monitor& monitor);

/// An array of every plugin in the search path, by kind and then by name, the broken ones last.
Value list_plugins(Registry& registry, const Monitor& monitor);

}  // namespace spinfinity
