// Writing files so that no failure goes unnoticed. Each failure is a system Error that names the
// file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace spinfinity {

/// The mode of a new file, before the umask.
inline constexpr unsigned readable_and_writable = 0666;

/// Creates or truncates the file.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Waits until a file, or a folder's list of names, is on the disk.
void flush_to_disk(const std::filesystem::path& path);

/// Whether both are readable files with the same bytes.
bool same_content(const std::filesystem::path& first, const std::filesystem::path& second);

/// A folder, and not a link to one.
bool is_real_folder(const std::filesystem::path& path);

/// Throws "cannot ACTION PATH: reason" for an errno value.
[[noreturn]] void fail_on_file(const std::string& action, const std::filesystem::path& path,
                               int code);

}  // namespace spinfinity
