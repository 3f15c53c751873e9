#include "output/results/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <iterator>

#include "foundation/support/error.hpp"

namespace spinfinity {
namespace {

/// Returns 0 or an errno value.
int try_to_write(const std::filesystem::path& path, std::string_view content) {
  const int file =
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, readable_and_writable);
  if (file < 0) return errno;
  int code = 0;
  while (!content.empty() && code == 0) {
    if (const ssize_t count = write(file, content.data(), content.size()); count >= 0) {
      content.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno != EINTR) {
      code = errno;
    }
  }
  // A network file system reports a full disk only now.
  if (close(file) != 0 && code == 0) code = errno;
  return code;
}

}  // namespace

void fail_on_file(const std::string& action, const std::filesystem::path& path, int code) {
  throw Error(Status::system, "cannot " + action + " " + path.string() + ": " +
                                  std::generic_category().message(code));
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  if (const int code = try_to_write(path, content); code != 0) fail_on_file("write", path, code);
}

void flush_to_disk(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) fail_on_file("open", path, errno);
  const int code = fsync(file) == 0 ? 0 : errno;
  close(file);
  // Some file systems have nothing to flush, and say so.
  if (code != 0 && code != EINVAL && code != ENOTSUP) fail_on_file("write", path, code);
}

bool same_content(const std::filesystem::path& first, const std::filesystem::path& second) {
  std::error_code first_failure;
  std::error_code second_failure;
  if (file_size(first, first_failure) != file_size(second, second_failure)) return false;
  if (first_failure || second_failure) return false;
  std::ifstream left(first, std::ios::binary);
  std::ifstream right(second, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return left && right && std::equal(Bytes(left), Bytes(), Bytes(right), Bytes());
}

bool is_real_folder(const std::filesystem::path& path) {
  return is_directory(symlink_status(path));
}

}  // namespace spinfinity
