// A new plugin project, from the installed templates.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace spinfinity {

/// Fills `folder`, which must be new or empty, and returns the names of the files. The project
/// looks for the SDK under `prefix`.
std::vector<std::string> create_project(const std::string& kind, const std::string& name,
                                        const std::filesystem::path& folder,
                                        const std::filesystem::path& data_directory,
                                        const std::filesystem::path& prefix);

}  // namespace spinfinity
