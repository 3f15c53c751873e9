#include "commands/study/shard.hpp"

#include <charconv>
#include <optional>

#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

using Lookup = std::function<const char*(const char*)>;

std::optional<std::size_t> count_in(std::string_view text) {
  unsigned number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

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

/// This process among those that one launcher started.
Shard process_shard(const Lookup& variable) {
  if (auto shard = read_rank(variable, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"))
    return *shard;
  if (auto shard = read_rank(variable, "PMI_RANK", "PMI_SIZE")) return *shard;
  if (auto shard = read_rank(variable, "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")) return *shard;
  const Shard task = read_rank(variable, "SLURM_PROCID", "SLURM_NTASKS").value_or(Shard{});
  // A batch script sees itself as task 0 of the allocation, though no other task runs.
  const bool batch_script = task.index == 0 && variable("SLURM_JOB_ID") != nullptr &&
                            variable("SLURM_STEP_ID") == nullptr;
  return batch_script ? Shard{} : task;
}

/// This job among those of a Slurm array.
Shard array_shard(const Lookup& variable) {
  const auto id = read_count(variable, "SLURM_ARRAY_TASK_ID");
  const auto count = read_count(variable, "SLURM_ARRAY_TASK_COUNT");
  if (!id || !count) return {};
  const std::size_t first = read_count(variable, "SLURM_ARRAY_TASK_MIN").value_or(0);
  const std::size_t step = read_count(variable, "SLURM_ARRAY_TASK_STEP").value_or(1);
  const std::size_t last = first + (*count - 1) * step;
  if (step == 0 || *count == 0 || *id < first || *id > last || (*id - first) % step != 0 ||
      read_count(variable, "SLURM_ARRAY_TASK_MAX").value_or(last) != last) {
    refuse_environment("the Slurm array's indices are not evenly spaced");
  }
  return {(*id - first) / step, *count};
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto index = count_in(text.substr(0, slash));
  const auto count = slash == std::string::npos ? std::nullopt : count_in(text.substr(slash + 1));
  if (!index || !count || *index >= *count) {
    refuse({}, "--shard: found '" + abbreviated(text) + "'; write I/N, with I from 0 to N - 1");
  }
  return {*index, *count};
}

Shard launcher_shard(const Lookup& variable) {
  const Shard job = array_shard(variable);
  const Shard process = process_shard(variable);
  return {job.index * process.count + process.index, job.count * process.count};
}

}  // namespace spinfinity
