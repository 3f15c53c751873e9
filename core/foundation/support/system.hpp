// What the engine asks of the operating system.
#pragma once

#include <filesystem>
#include <string>

#include "foundation/support/error.hpp"

namespace spinfinity {

/// A file that the user named. One that is missing or longer than `most_bytes` is bad input.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes,
                      const Origin& named_at = {});

/// The folder above the one that holds this program: the build tree or the installed prefix.
std::filesystem::path program_prefix();

}  // namespace spinfinity
