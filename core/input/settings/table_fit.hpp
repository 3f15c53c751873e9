#pragma once

#include <span>

#include "input/settings/table.hpp"
#include "input/settings/table_reader.hpp"

namespace spinfinity::table {

/// The least-squares polynomial of the degree whose estimated error on [start, end] is least. There
/// are at least two samples, by ascending position.
TableFit fit_samples(std::span<const Sample> samples, double start, double end);

/// What fit_table does once it has read the file.
TableFit fit_text(std::string_view bytes, const Request& request, double start, double end);

}  // namespace spinfinity::table
