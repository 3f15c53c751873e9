#include "foundation/support/system.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <fstream>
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

double usable_memory_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  if (double group = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> group) {
    bytes = std::min(bytes, group);
  }
  return bytes;
}

std::filesystem::path program_prefix() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
}

// glibc raises its thresholds to the largest block that it has seen freed. Unlike mallopt, this
// overrides no setting of a program that we are a part of.
void keep_freed_memory() {
  constexpr std::size_t bytes = std::size_t{16} << 20U;
  void* volatile block = ::operator new(bytes, std::nothrow);
  ::operator delete(block);
}

}  // namespace spinfinity
