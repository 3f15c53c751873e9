#include "harness/harness.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "foundation/support/limits.hpp"
#include "foundation/support/system.hpp"

namespace spinfinity::test {

Registry& registry() {
  static Registry instance(BUILD_DIRECTORY, {});
  return instance;
}

Result solve(const std::string& text, const std::vector<std::string>& assignments) {
  RunFile file = parse_run_file(text, "test.toml");
  for (const std::string& assignment : assignments) apply_assignment(file, assignment);
  return run(file, registry());
}

std::string config(const std::string& name) {
  return read_file(SOURCE_DIRECTORY "/configs/" + name, limits::run_file_bytes);
}

Refusal refusal(const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    return {error.status(), error.what()};
  }
  return {Status::ok, ""};
}

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "spinfinity-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Scratch::write(const std::string& name, const std::string& content) {
  std::filesystem::path file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << content;
  return file;
}

std::string Scratch::read(const std::string& name) const {
  return read_file(path_ / name, std::size_t{1} << 30U);
}

Outcome execute(const std::vector<std::string>& words, const std::filesystem::path& folder) {
  const Scratch streams;
  const std::string out = streams.path() / "out";
  const std::string err = streams.path() / "err";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  pid_t child = 0;
  const int failed =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (failed != 0 || waitpid(child, &status, 0) < 0) {
    throw std::runtime_error("cannot run " + words[0]);
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams.read("out"),
          streams.read("err")};
}

Outcome command(std::vector<std::string> words, const std::filesystem::path& folder) {
  words.insert(words.begin(), BUILD_DIRECTORY "/bin/spinfinity");
  return execute(words, folder);
}

}  // namespace spinfinity::test
