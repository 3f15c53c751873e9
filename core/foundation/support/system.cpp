#include "foundation/support/system.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "foundation/support/text.hpp"

namespace spinfinity {

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes,
                      const Origin& named_at) {
  const auto fail = [&](int code) {
    const bool misnamed = code == ENOENT || code == EISDIR || code == ENOTDIR;
    throw Error(misnamed ? Status::bad_input : Status::system, named_at,
                "cannot read " + path.string() + ": " + std::generic_category().message(code));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  if (!file) fail(errno);
  std::string text;
  std::array<char, 4096> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    text.append(block.data(), count);
    if (text.size() > most_bytes) {
      refuse(named_at, path.string() + " is larger than the limit of " +
                           std::to_string(most_bytes >> 20U) + " MiB");
    }
  }
  if (std::ferror(file.get()) != 0) fail(errno);
  return text;
}

std::filesystem::path program_prefix() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
}

}  // namespace spinfinity
