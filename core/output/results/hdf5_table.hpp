// Tables of samples in other programs' HDF5 and netCDF files.
#pragma once

#include <filesystem>
#include <optional>

#include "foundation/support/value.hpp"

namespace spinfinity::hdf5 {

/// What a table's setting names in an HDF5 file, as CSV: the datasets `column` and `coordinate`, or
/// the matrix or the records `dataset`. Nothing if the file is not HDF5.
std::optional<std::string> table_as_text(const std::filesystem::path& path, const Value& setting);

}  // namespace spinfinity::hdf5
