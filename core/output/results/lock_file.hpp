#pragma once

#include <filesystem>
#include <string>

namespace spinfinity {

/// An exclusive lock, held through a file that exists only meanwhile. The system releases it if the
/// process dies. On a file system without locks, a second file names the process that holds it.
class LockFile {
 public:
  /// Does not wait: see `held`.
  explicit LockFile(std::filesystem::path path);
  ~LockFile();
  LockFile(const LockFile&) = delete;
  LockFile& operator=(const LockFile&) = delete;

  /// False if another holds the lock.
  [[nodiscard]] bool held() const { return file_ >= 0 || is_owner_; }
  /// What the user can do if another holds it.
  [[nodiscard]] std::string advice() const;

 private:
  std::filesystem::path path_;
  /// Empty where the file system has locks.
  std::filesystem::path owner_file_;
  int file_ = -1;
  bool is_owner_ = false;
};

}  // namespace spinfinity
