#pragma once

#include <optional>
#include <string>
#include <vector>

#include "foundation/support/error.hpp"

namespace spinfinity::table {

/// By its name, or else by its number from 1.
struct Column {
  std::string name{};
  std::size_t number = 0;

  bool operator==(const Column&) const = default;
};

/// What to read from a table, and what errors call it.
struct Request {
  std::string source;
  Column column;
  Column coordinate;
  /// If it is not given, it is found by the name of `column`.
  std::optional<Column> imaginary{};
  /// Only rows with these values in these columns count.
  std::vector<std::pair<std::string, double>> where{};
  /// The name of time, if the rows must be of one time; and its start, if that picks them.
  std::string time{};
  std::optional<double> start_of_time{};
  /// A guess should pass through its samples, however few they are.
  bool is_guess = false;
  /// If above 16, numbers keep so many digits.
  int digits = 16;
  Origin named_at{};

  /// Line 0 is the table as a whole.
  [[noreturn]] void fail(std::size_t line, const std::string& message) const {
    refuse(named_at, source + (line > 0 ? ":" + std::to_string(line) : "") + ": " + message);
  }
};

}  // namespace spinfinity::table
