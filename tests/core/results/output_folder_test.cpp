#include "output/results/output_folder.hpp"

#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <map>
#include <set>
#include <utility>

#include "foundation/support/system.hpp"
#include "harness/catch.hpp"
#include "harness/harness.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using Files = std::map<std::string, std::string>;

void store(const fs::path& out, const Files& files, bool force = false) {
  OutputFolder folder(out, force, "test");
  for (const auto& [name, content] : files) folder.write(name, content);
  Value summary = Value::table();
  folder.commit(summary);
}

/// What a reader finds, through links too.
Files readable_files(const fs::path& folder) {
  Files files;
  const auto options = fs::directory_options::follow_directory_symlink;
  for (const auto& entry : fs::recursive_directory_iterator(folder, options)) {
    const std::string name = entry.path().lexically_relative(folder);
    if (!name.starts_with('.') && entry.is_regular_file()) files[name] = read_file(entry, 1000);
  }
  return files;
}

bool is_tidy(const fs::path& folder) {
  const fs::recursive_directory_iterator entries(folder);
  return std::none_of(begin(entries), end(entries), [](const fs::directory_entry& entry) {
    return entry.is_symlink() || entry.path().filename().string().starts_with('.');
  });
}

/// Stops `work` at each of its system calls, which shows all that a kill could leave.
void at_every_moment(const std::function<void()>& work, const std::function<void()>& inspect) {
  const pid_t child = fork();
  if (child == 0) {
    if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) _exit(1);
    raise(SIGSTOP);
    _exit(static_cast<int>(test::refusal(work).status));
  }
  int status = 0;
  while (waitpid(child, &status, 0) == child && WIFSTOPPED(status)) {
    inspect();
    ptrace(PTRACE_SYSCALL, child, nullptr, nullptr);
  }
  REQUIRE(status == 0);
}

std::set<fs::path> all_names(const fs::path& folder) {
  const fs::recursive_directory_iterator entries(folder);
  return {begin(entries), end(entries)};
}

TEST_CASE("killed at any moment, a folder holds the whole old result or the whole new one") {
  test::Scratch scratch;
  const fs::path out = scratch.path() / "out";
  scratch.write("out/notes.txt", "mine");
  if (GENERATE(false, true)) store(out, {{"a", "old"}, {"stale", "old"}, {"figures/x", "old"}});
  const Files before = readable_files(out);

  std::vector<Files> seen{before};
  std::set<fs::path> names;
  const Files fresh{{"a", "new"}, {"b", "new"}, {"figures/y", "new"}, {"more/z", "new"}};
  at_every_moment([&] { store(out, fresh, true); },
                  [&] {
                    const Files now = readable_files(out);
                    if (now != seen.back()) seen.push_back(now);
                    if (std::exchange(names, all_names(out)) == names) return;
                    // The next run tidies up, and changes nothing that a reader sees.
                    const test::Scratch copy;
                    fs::copy(out, copy.path(),
                             fs::copy_options::recursive | fs::copy_options::copy_symlinks);
                    { const OutputFolder next(copy.path(), true, "test"); }
                    CHECK(readable_files(copy.path()) == now);
                    CHECK(is_tidy(copy.path()));
                  });

  REQUIRE(seen.size() == 2);
  Files after = seen.back();
  CHECK(after.erase("summary.json") + after.erase("notes.txt") == 2);
  CHECK(after == fresh);
  CHECK(is_tidy(out));
}

TEST_CASE("an earlier result is replaced only by force, and other files stay") {
  test::Scratch scratch;
  store(scratch.path(), {{"a", "old"}, {"figures/x", "old"}, {"gone/x", "old"}});
  scratch.write("figures/mine.svg", "mine");
  const test::Refusal refusal = test::refusal([&] { store(scratch.path(), {{"a", "new"}}); });
  CHECK(refusal.status == Status::bad_input);
  CHECK_THAT(refusal.message, Contains("--force"));

  std::ifstream reader(scratch.path() / "a");
  store(scratch.path(), {{"a", "new"}}, true);
  Files files = readable_files(scratch.path());
  files.erase("summary.json");
  CHECK(files == Files{{"a", "new"}, {"figures/mine.svg", "mine"}});
  CHECK_FALSE(fs::exists(scratch.path() / "gone"));
  std::string still_read;
  reader >> still_read;
  CHECK(still_read == "old");
}

TEST_CASE("not even force replaces someone else's file") {
  test::Scratch scratch;
  const auto [name, content] = GENERATE(table<std::string, std::string>({
      {"summary.json", R"({"format": 1, "files": ["a"]})"},
      {"summary.json", "no JSON"},
      {"a", "mine"},
      {"a/inner", "mine"},
      {"figures", "a file where a folder is needed"},
  }));
  scratch.write(name, content);
  const test::Refusal refusal = test::refusal([&] {
    store(scratch.path(), {{"a", "new"}, {"figures/x", "new"}}, true);
  });
  CHECK(refusal.status == Status::bad_input);
  CHECK_THAT(refusal.message, Contains("not part of a spinfinity result"));
  CHECK(readable_files(scratch.path()) == Files{{name, content}});
  CHECK(is_tidy(scratch.path()));
}

TEST_CASE("an expected name that is taken is refused before any work") {
  test::Scratch scratch;
  scratch.write("run.toml", "mine");
  CHECK_THROWS_WITH(OutputFolder(scratch.path(), true, "test", {"run.toml"}), Contains("run.toml"));
}

TEST_CASE("the user's table stays the user's where its copy would go") {
  test::Scratch scratch;
  scratch.write("data.csv", "rho,u");
  store(scratch.path(), {{"data.csv", "rho,u"}});
  store(scratch.path(), {{"a", "new"}}, true);
  CHECK(scratch.read("data.csv") == "rho,u");
}

TEST_CASE("a summary cannot claim files outside its folder") {
  test::Scratch scratch;
  scratch.write("elsewhere/x", "mine");
  scratch.write("out/summary.json",
                R"({"program": "spinfinity", "files": ["../elsewhere/x", "link/x", ".", ""]})");
  fs::create_symlink("../elsewhere", scratch.path() / "out/link");
  store(scratch.path() / "out", {{"a", "new"}}, true);
  CHECK(scratch.read("elsewhere/x") == "mine");
  CHECK_THROWS_AS(store(scratch.path() / "other", {{"../x", "new"}}), Error);
}

TEST_CASE("one run at a time has a folder") {
  const test::Scratch scratch;
  const fs::path out = scratch.path() / "out";
  OutputFolder first(out, true, "test");
  first.write("a", "first");
  CHECK_THROWS_WITH(store(out, {{"a", "second"}}, true), Contains("another run"));
  Value summary = Value::table();
  first.commit(summary);
  CHECK(scratch.read("out/a") == "first");
  CHECK(summary.at("files") == Value::array({"a"}));
}

TEST_CASE("without a commit, only the folders that were there before remain") {
  const test::Scratch scratch;
  OutputFolder(scratch.path() / "deep/er", false, "test").write("a", "new");
  OutputFolder(scratch.path(), false, "test").write("a", "new");
  CHECK(fs::is_empty(scratch.path()));
}

TEST_CASE("a link to a folder stays a link, and a file is no folder") {
  test::Scratch scratch;
  fs::create_directory(scratch.path() / "real");
  fs::create_symlink("real", scratch.path() / "link");
  store(scratch.path() / "link", {{"a", "old"}});
  store(scratch.path() / "link/", {{"a", "new"}}, true);
  CHECK(fs::is_symlink(scratch.path() / "link"));
  CHECK(scratch.read("real/a") == "new");
  CHECK_THROWS_WITH(store(scratch.write("file", "mine"), {}, true), Contains("is not a folder"));
}

TEST_CASE("a write that fails names the file") {
  CHECK_THROWS_WITH(write_file("/dev/full", "x"), Contains("/dev/full: No space left"));
}

}  // namespace
}  // namespace spinfinity
