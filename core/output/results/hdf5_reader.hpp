// Reads the HDF5 files that hdf5_writer.hpp builds.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "output/results/dataset.hpp"

namespace spinfinity::hdf5 {

class FileReader {
 public:
  virtual ~FileReader() = default;

  /// An attribute of the root, if it is there and is one integer.
  [[nodiscard]] virtual std::optional<long> integer(const std::string& name) const = 0;
  [[nodiscard]] virtual bool contains(const std::string& path) const = 0;
  [[nodiscard]] virtual bool is_group(const std::string& path) const = 0;
  [[nodiscard]] virtual std::vector<std::string> names_in(const std::string& group) const = 0;
  /// The attributes of a group that has only integers.
  [[nodiscard]] virtual std::vector<std::pair<std::string, long>> integers(
      const std::string& group) const = 0;
  /// What GroupWriter::table wrote; for anything else, no columns.
  [[nodiscard]] virtual std::vector<double> table(const std::string& path,
                                                  std::vector<std::string>& columns) const = 0;

  // The array must have this shape, and match its checksum.
  [[nodiscard]] virtual std::vector<double> numbers(const std::string& path,
                                                    const Shape& shape) const = 0;
  [[nodiscard]] virtual std::vector<std::string> texts(const std::string& path,
                                                       const Shape& shape) const = 0;
};

/// Opens a file, whoever else has it open. One that is damaged, or is no HDF5 file, is bad input.
void read_file(const std::filesystem::path& path,
               const std::function<void(const FileReader&)>& read);

/// Says that the file being read is damaged, and how.
[[noreturn]] void report_damage(const std::string& cause);

}  // namespace spinfinity::hdf5
