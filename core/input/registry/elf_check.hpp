#pragma once

#include <filesystem>
#include <string>

namespace spinfinity {

/// Why the file is no whole shared library; empty if it is one. The loader dies of SIGBUS on a
/// truncated file, so this must come first.
std::string library_fault(const std::filesystem::path& path);

}  // namespace spinfinity
