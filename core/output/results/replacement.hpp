// Replaces a set of files in a folder in one step, and leaves the folder's other files alone.
//
// One rename can change only one name. So each name first becomes a symbolic link through
// STAGING/current, which points at hard links to the old files; one rename turns `current` to the
// new files; and then the files take the places of the links. Wherever the process is killed, the
// names all read as the old set or all as the new.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace spinfinity {

/// The file whose presence says that a set is whole.
inline constexpr const char* summary_file = "summary.json";

/// The hidden folder in which to write the new files. The caller creates it.
std::filesystem::path staging_folder(const std::filesystem::path& folder);

/// Removes `old_names` from the folder and moves the staged files into it. The caller holds
/// the folder's lock.
void replace_files(const std::filesystem::path& folder, const std::vector<std::string>& old_names);

/// Finishes or undoes a replacement that was cut short, and removes whatever is staged.
void settle_replacement(const std::filesystem::path& folder);

}  // namespace spinfinity
