#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace spinfinity {

/// One process's share of a sweep: the runs whose number is `index` modulo `count`.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  /// "I-of-N", for the names of files.
  [[nodiscard]] std::string name() const;
};

/// Reads the index, the separator and the count; nothing if the text is not that.
std::optional<Shard> shard_in(std::string_view text, std::string_view separator);

/// Reads "I/N", or refuses.
Shard parse_shard(std::string_view text);

}  // namespace spinfinity
