#include "commands/study/launcher.hpp"

#include <map>
#include <set>

#include "commands/study/journal.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

using namespace spinfinity;

namespace {

using Environment = std::map<std::string, std::string>;

std::string shard_under(const Environment& environment, const test::Scratch& folder = {}) {
  const auto variable = [&](const char* name) {
    const auto found = environment.find(name);
    return found == environment.end() ? nullptr : found->second.c_str();
  };
  return launcher_shard(variable, folder.path()).name();
}

Environment job_of_array(int array, const std::vector<int>& indices, int index) {
  return {{"SLURM_ARRAY_JOB_ID", std::to_string(array)},
          {"SLURM_ARRAY_TASK_ID", std::to_string(index)},
          {"SLURM_ARRAY_TASK_COUNT", std::to_string(indices.size())},
          {"SLURM_ARRAY_TASK_MIN", std::to_string(std::ranges::min(indices))},
          {"SLURM_ARRAY_TASK_MAX", std::to_string(std::ranges::max(indices))},
          {"SLURM_ARRAY_TASK_STEP", "1"}};
}

}  // namespace

TEST_CASE("a shard is I/N, from 0") {
  CHECK(parse_shard("2/3").index == 2);
  const std::string text = GENERATE("3/3", "0/0", "-1/2", "1", "a/b", "1/2/3");
  CHECK(test::refusal([&] { parse_shard(text); }).status == Status::bad_input);
}

TEST_CASE("launchers give the shard") {
  CHECK(shard_under({}) == "0-of-1");
  CHECK(shard_under({{"OMPI_COMM_WORLD_RANK", "1"}, {"OMPI_COMM_WORLD_SIZE", "4"}}) == "1-of-4");
  CHECK(shard_under({{"PMI_RANK", "2"}, {"PMI_SIZE", "3"}}) == "2-of-3");

  Environment slurm{
      {"SLURM_JOB_ID", "7"}, {"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "4"}, {"SLURM_STEP_ID", "0"}};
  CHECK(shard_under(slurm) == "0-of-4");
  slurm.merge(job_of_array(7, {1, 3, 5}, 5));
  CHECK(shard_under(slurm) == "8-of-12");
  slurm["SLURM_ARRAY_TASK_ID"] = "9";
  CHECK_THROWS_WITH(shard_under(slurm), Catch::Contains("--shard"));
}

TEST_CASE("a batch script without srun has the whole sweep") {
  Environment script{{"SLURM_JOB_ID", "7"}, {"SLURM_PROCID", "0"}, {"SLURM_NTASKS", "8"}};
  CHECK(shard_under(script) == "0-of-1");
  script["SLURM_STEP_ID"] = GENERATE("-5", "4294967291", "batch");
  CHECK(shard_under(script) == "0-of-1");
  script["SLURM_STEP_NUM_TASKS"] = "2";
  CHECK(shard_under(script) == "0-of-2");
}

TEST_CASE("the jobs of an array with gaps cover the sweep, in whatever order they start") {
  std::vector<int> indices =
      GENERATE(values<std::vector<int>>({{0, 2, 4}, {0, 1, 2, 90}, {3, 97, 98, 99}, {5, 6}}));
  do {
    const test::Scratch folder;
    std::set<std::string> shares;
    for (const int index : indices) {
      const std::string share = shard_under(job_of_array(1, indices, index), folder);
      CHECK(share.ends_with("-of-" + std::to_string(indices.size())));
      CHECK(shard_under(job_of_array(1, indices, index), folder) == share);
      shares.insert(share);
    }
    CHECK(shares.size() == indices.size());
  } while (std::ranges::next_permutation(indices).found);
}

TEST_CASE("an index that is submitted again keeps its share while the others run") {
  const test::Scratch folder;
  CHECK(shard_under(job_of_array(1, {1, 2, 3}, 3), folder) == "2-of-3");
  {
    const Journal running(folder.path(), {0, 3}, false);
    CHECK(shard_under(job_of_array(2, {3}, 3), folder) == "2-of-3");
  }
  CHECK(shard_under(job_of_array(2, {3}, 3), folder) == "0-of-1");
  // What a job that was killed leaves behind.
  write_file(journal_folder(folder.path()) / "shard-0-of-3.jsonl.lock", "");
  CHECK(shard_under(job_of_array(3, {3}, 3), folder) == "0-of-1");
}
