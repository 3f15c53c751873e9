#pragma once

#include <functional>
#include <string_view>

namespace spinfinity {

/// One process's share of a sweep: the runs whose number is `index` modulo `count`.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

/// Reads "I/N".
Shard parse_shard(std::string_view text);

/// The share that mpirun, srun or a Slurm array gave this process; else the whole. `variable` is
/// like getenv.
Shard launcher_shard(const std::function<const char*(const char*)>& variable);

}  // namespace spinfinity
