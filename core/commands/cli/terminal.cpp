#include "commands/cli/terminal.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <mutex>

#include "foundation/support/monitor.hpp"

namespace spinfinity::cli {
namespace {

std::atomic<bool> interrupt_seen = false;

void on_signal(int /*number*/) {
  if (!interrupt_seen.exchange(true)) {
    alarm(1);  // A library's factorisation cannot be asked to stop.
    return;
  }
  // Results appear by renaming, so leaving at any moment is safe.
  constexpr std::string_view message =
      "\nerror: interrupted; results that were complete are kept, and nothing else\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(static_cast<int>(Status::interrupted));
}

struct Bar {
  std::mutex mutex;
  Stopwatch clock;
  double next_draw = 0.5;
  bool visible = false;
  bool wanted = isatty(STDERR_FILENO) != 0;
};

Bar& bar() {
  static Bar instance;
  return instance;
}

}  // namespace

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGALRM}) sigaction(number, &action, nullptr);
  // A write past the file size limit should fail like one to a full disk.
  action.sa_handler = SIG_IGN;
  sigaction(SIGXFSZ, &action, nullptr);
}

bool interrupted() { return interrupt_seen; }

void show_progress(std::string_view stage, double fraction) {
  if (!bar().wanted) return;
  const std::lock_guard lock(bar().mutex);
  const double now = bar().clock.seconds();
  if (now < bar().next_draw) return;
  bar().next_draw = now + 0.1;
  bar().visible = true;
  constexpr std::size_t width = 24;
  fraction = std::clamp(fraction, 0.0, 1.0);
  std::string cells(static_cast<std::size_t>(fraction * width), '#');
  cells.resize(width, '.');
  std::fprintf(stderr, "\r\033[K[%s] %3.0f%% %.0f s  %.*s", cells.c_str(), 100 * fraction, now,
               static_cast<int>(std::min<std::size_t>(stage.size(), 40)), stage.data());
}

void clear_progress() {
  const std::lock_guard lock(bar().mutex);
  if (bar().visible) std::fputs("\r\033[K", stderr);
  bar().visible = false;
}

}  // namespace spinfinity::cli
