#include "input/registry/elf_check.hpp"

#include <elf.h>

#include <cstring>
#include <fstream>

namespace spinfinity {
namespace {

template <class Record>
bool read_at(std::ifstream& file, std::uint64_t offset, Record& record) {
  return static_cast<bool>(file.seekg(static_cast<std::streamoff>(offset))
                               .read(reinterpret_cast<char*>(&record), sizeof record));
}

}  // namespace

std::string library_fault(const std::filesystem::path& path) {
  std::error_code error;
  const std::uint64_t size = std::filesystem::file_size(path, error);
  if (error) return "cannot read it: " + error.message();
  std::ifstream file(path, std::ios::binary);
  if (!file) return "cannot open it for reading";
  std::string truncated = "the file is truncated, at " + std::to_string(size) + " bytes";
  Elf64_Ehdr header{};
  const bool whole = read_at(file, 0, header);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return "it is not a shared library";
  if (!whole) return truncated;
  if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_type != ET_DYN) {
    return "it is not a shared library for this machine";
  }
  // The loader would say that such a file does not exist.
  std::ifstream program("/proc/self/exe", std::ios::binary);
  if (Elf64_Ehdr own{}; read_at(program, 0, own) && own.e_machine != header.e_machine) {
    return "it was built for another kind of processor";
  }
  for (std::size_t k = 0; k < header.e_phnum; ++k) {
    Elf64_Phdr segment{};
    if (!read_at(file, header.e_phoff + k * header.e_phentsize, segment) ||
        segment.p_offset > size || segment.p_filesz > size - segment.p_offset) {
      return truncated;
    }
  }
  const std::uint64_t sections = std::uint64_t{header.e_shnum} * header.e_shentsize;
  return header.e_shoff + sections > size ? truncated : "";
}

}  // namespace spinfinity
