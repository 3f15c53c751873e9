#pragma once

#include <filesystem>
#include <functional>

#include "commands/study/shard.hpp"

namespace spinfinity {

/// The share of the sweep in `folder` that mpirun, srun or a Slurm array gives this process; else
/// the whole. `variable` is like getenv.
Shard launcher_shard(const std::function<const char*(const char*)>& variable,
                     const std::filesystem::path& folder);

}  // namespace spinfinity
