// Builds HDF5 files that are netCDF-4 files too.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "output/results/dataset.hpp"

namespace spinfinity::hdf5 {

class GroupWriter {
 public:
  virtual ~GroupWriter() = default;

  virtual void attribute(const std::string& name, const std::string& text) = 0;
  virtual void attribute(const std::string& name, long number) = 0;
  virtual void group(const std::string& name, const std::function<void(GroupWriter&)>& fill) = 0;

  /// Its dimensions then serve this group's later arrays too.
  virtual void dataset(const Dataset& dataset) = 0;
  /// An array with a checksum.
  virtual void numbers(const Variable& variable) = 0;
  /// An array of strings with a checksum; with no dimension, one string. Its bytes lie along one
  /// more dimension, since netCDF 4.9 crashes on HDF5's strings of a fixed length.
  virtual void texts(const std::string& name, const std::vector<std::string>& dimensions,
                     std::span<const std::string> texts) = 0;
  /// A plain matrix, [row][column], whose attribute "Legend" names its columns.
  virtual void table(const std::string& name, const std::vector<std::string>& columns,
                     std::span<const double> values) = 0;
};

/// Builds a file in memory and hands its bytes to `store`. The library must not write to disk,
/// since it cannot recover from a full one.
void build_file(const std::function<void(GroupWriter& root)>& fill,
                const std::function<void(std::string_view bytes)>& store);

}  // namespace spinfinity::hdf5
