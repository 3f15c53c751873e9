#include "commands/study/shard.hpp"

#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {

std::string Shard::name() const { return std::to_string(index) + "-of-" + std::to_string(count); }

std::optional<Shard> shard_in(std::string_view text, std::string_view separator) {
  const std::size_t middle = text.find(separator);
  if (middle == std::string::npos) return std::nullopt;
  const auto index = count_in(text.substr(0, middle));
  const auto count = count_in(text.substr(middle + separator.size()));
  if (!index || !count || *index >= *count) return std::nullopt;
  return Shard{*index, *count};
}

Shard parse_shard(std::string_view text) {
  if (const std::optional<Shard> shard = shard_in(text, "/")) return *shard;
  refuse({}, "--shard: found '" + abbreviated(text) + "'; write I/N, with I from 0 to N - 1");
}

}  // namespace spinfinity
