#include "output/results/lock_file.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <fstream>

#include "output/results/files.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

bool is_still_named(int file, const fs::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

// Containers may share the machine's name, but each numbers its own processes.
std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  std::error_code unknown;
  return name.data() + ("/" + fs::read_symlink("/proc/self/ns/pid", unknown).string());
}

// Of a process on another machine we cannot tell.
bool owner_has_died(const fs::path& owner_file) {
  pid_t process = 0;
  std::string host;
  if (std::ifstream(owner_file) >> process >> host)
    return host == host_name() && kill(process, 0) != 0 && errno == ESRCH;
  // The owner writes its name as soon as it has made the file.
  std::error_code gone;
  const fs::file_time_type made = fs::last_write_time(owner_file, gone);
  return !gone && fs::file_time_type::clock::now() - made > std::chrono::minutes(1);
}

// One process at a time, or a second could remove the file of the first, which has taken over.
void remove_if_abandoned(const fs::path& owner_file) {
  const fs::path turn = owner_file.string() + "-ending";
  std::error_code failure;
  if (!owner_has_died(owner_file) || !fs::create_directory(turn, failure)) return;
  if (owner_has_died(owner_file)) unlink(owner_file.c_str());
  fs::remove(turn, failure);
}

// Only one process can create a file, also on a network.
bool become_owner(const fs::path& owner_file) {
  remove_if_abandoned(owner_file);
  const int file =
      open(owner_file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, readable_and_writable);
  if (file < 0 && errno == EEXIST) return false;
  if (file < 0) fail_on_file("write in", owner_file.parent_path(), errno);
  dprintf(file, "%d %s\n", getpid(), host_name().c_str());
  close(file);
  return true;
}

void warn_of_no_locks(const fs::path& folder, int code) {
  static std::atomic_flag warned;
  if (warned.test_and_set()) return;
  spdlog::warn(
      "the file system of {} has no locks ({}); a file stands in for each, which you may have to "
      "delete if this run is killed",
      folder.string(), std::generic_category().message(code));
}

}  // namespace

LockFile::LockFile(fs::path path) : path_(std::move(path)) {
  for (;;) {
    const int file =
        open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, readable_and_writable);
    if (file < 0) fail_on_file("write in", path_.parent_path(), errno);
    const int code = flock(file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    // The last holder may have removed the file between our opening and our locking it.
    if (code == 0 && is_still_named(file, path_)) {
      file_ = file;
      return;
    }
    close(file);
    if (code == EWOULDBLOCK) return;
    if (code == 0 || code == EINTR) continue;
    warn_of_no_locks(path_.parent_path(), code);
    owner_file_ = path_.string() + "-owner";
    is_owner_ = become_owner(owner_file_);
    return;
  }
}

LockFile::~LockFile() {
  if (!held()) return;
  unlink(path_.c_str());
  if (is_owner_) {
    unlink(owner_file_.c_str());
  } else {
    close(file_);
  }
}

std::string LockFile::advice() const {
  return "wait for it, or choose another folder with --out" +
         (owner_file_.empty() ? "" : "; if it has ended, delete " + owner_file_.string());
}

}  // namespace spinfinity
