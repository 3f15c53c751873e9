#include "commands/study/launcher.hpp"

#include "commands/study/job_array.hpp"
#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

using Lookup = std::function<const char*(const char*)>;

[[noreturn]] void refuse_environment(const std::string& problem) {
  refuse({}, "cannot take the shard from the environment: " + problem + "; give --shard I/N");
}

std::optional<std::size_t> read_count(const Lookup& variable, const char* name) {
  const char* text = variable(name);
  if (text == nullptr || *text == '\0') return std::nullopt;
  const auto count = count_in(text);
  if (!count) refuse_environment(std::string(name) + " is '" + abbreviated(text) + "'");
  return count;
}

std::optional<Shard> read_rank(const Lookup& variable, const char* rank, const char* size) {
  const auto index = read_count(variable, rank);
  const auto count = read_count(variable, size);
  if (!index || !count) return std::nullopt;
  if (*index >= *count) refuse_environment(std::string(rank) + " is not below " + size);
  return Shard{*index, *count};
}

// A batch script has no step, or one with a reserved number. Slurm prints those as negative, or as
// just below 2^32.
bool is_batch_script(const Lookup& variable) {
  constexpr std::size_t first_reserved_step = 0xfffffff0;
  const char* step = variable("SLURM_STEP_ID");
  if (step == nullptr) return variable("SLURM_JOB_ID") != nullptr;
  return count_in(step).value_or(first_reserved_step) >= first_reserved_step;
}

/// This process among those that one launcher started.
Shard process_shard(const Lookup& variable) {
  if (auto shard = read_rank(variable, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"))
    return *shard;
  if (auto shard = read_rank(variable, "PMI_RANK", "PMI_SIZE")) return *shard;
  if (auto shard = read_rank(variable, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")) return *shard;
  const Shard task = read_rank(variable, "SLURM_PROCID", "SLURM_NTASKS").value_or(Shard{});
  // A batch script sees itself as task 0 of the allocation, though no other task runs.
  return task.index == 0 && is_batch_script(variable) ? Shard{} : task;
}

std::optional<ArrayJob> array_job(const Lookup& variable, std::size_t processes) {
  const auto index = read_count(variable, "SLURM_ARRAY_TASK_ID");
  const auto count = read_count(variable, "SLURM_ARRAY_TASK_COUNT");
  if (!index || !count) return std::nullopt;
  const std::size_t first =
      read_count(variable, "SLURM_ARRAY_TASK_MIN").value_or(*count == 1 ? *index : 0);
  const std::size_t step = read_count(variable, "SLURM_ARRAY_TASK_STEP").value_or(1);
  const std::size_t last =
      read_count(variable, "SLURM_ARRAY_TASK_MAX").value_or(first + (*count - 1) * step);
  if (*count == 0 || *index < first || *index > last)
    refuse_environment("SLURM_ARRAY_TASK_ID is not among the indices of its array");
  const std::size_t array = read_count(variable, "SLURM_ARRAY_JOB_ID").value_or(0);
  return ArrayJob{array, *index, first, last, *count, processes};
}

}  // namespace

Shard launcher_shard(const Lookup& variable, const std::filesystem::path& folder) {
  const Shard process = process_shard(variable);
  const std::optional<ArrayJob> job = array_job(variable, process.count);
  const Shard share = job ? share_of(*job, folder) : Shard{};
  return {share.index * process.count + process.index, share.count * process.count};
}

}  // namespace spinfinity
