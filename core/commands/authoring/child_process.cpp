#include "commands/authoring/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "foundation/support/json.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

// The child writes one JSON value a line. This line comes last, because a plugin that calls
// exit(0) must not pass for one that has finished.
constexpr std::string_view last_line = "end";

void send_line(int pipe, std::string line) {
  line += '\n';
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t count = write(pipe, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) _exit(1);
    if (count > 0) rest.remove_prefix(static_cast<std::size_t>(count));
  }
}

[[noreturn]] void be_child(const std::function<void(const SendMessage&)>& body, int pipe) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core_file{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_file);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  try {
    body([pipe](const Value& message) { send_line(pipe, to_json(message, false)); });
  } catch (...) {
    std::terminate();  // Unwinding would go on with the parent's work.
  }
  std::fflush(stdout);
  send_line(pipe, std::string(last_line));
  _exit(0);
}

class Child {
 public:
  explicit Child(const std::function<void(const SendMessage&)>& body) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) fail(errno);
    std::fflush(nullptr);
    id_ = fork();
    const int reason = errno;
    if (id_ == 0) be_child(body, ends[1]);
    close(ends[1]);
    pipe_ = ends[0];
    if (id_ < 0) {
      close(pipe_);
      fail(reason);
    }
  }
  ~Child() {
    end();
    close(pipe_);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Waits a moment for more text. False once there can be no more.
  bool read_more(std::string& text) const {
    pollfd request{.fd = pipe_, .events = POLLIN, .revents = 0};
    if (poll(&request, 1, 50) <= 0) return true;
    std::array<char, 4096> block{};
    const ssize_t count = read(pipe_, block.data(), block.size());
    if (count <= 0) return count < 0 && errno == EINTR;
    text.append(block.data(), static_cast<std::size_t>(count));
    return true;
  }

  /// The status of waitpid. A child that was already ending keeps its own.
  int end() {
    int status = 0;
    if (id_ <= 0) return status;
    kill(id_, SIGKILL);
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return status;
  }

 private:
  [[noreturn]] static void fail(int reason) {
    throw Error(Status::system,
                "cannot start a process: " + std::generic_category().message(reason));
  }

  pid_t id_ = 0;
  int pipe_ = -1;
};

std::string describe_end(int status) {
  if (WIFSIGNALED(status)) return "crashed (" + std::string(strsignal(WTERMSIG(status))) + ")";
  return "ended the process with status " + std::to_string(WEXITSTATUS(status));
}

}  // namespace

ChildOutcome run_in_child(const std::function<void(const SendMessage&)>& body, unsigned seconds,
                          const Monitor& monitor) {
  const Stopwatch watch;
  Child child(body);
  std::string text;
  bool late = false;
  while (!late && child.read_more(text)) {
    monitor.poll();
    late = watch.seconds() > seconds;
  }
  const int status = child.end();
  monitor.poll();

  ChildOutcome outcome;
  outcome.fault = late ? "did not finish in " + counted(seconds, "second") : describe_end(status);
  std::size_t start = 0;
  for (std::size_t end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
    const std::string line = text.substr(start, end - start);
    if (line == last_line) {
      outcome.fault.clear();
    } else {
      outcome.messages.push_back(parse_json(line, "a child process"));
    }
  }
  return outcome;
}

}  // namespace spinfinity
