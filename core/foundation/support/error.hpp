#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>

namespace spinfinity {

/// The values are the command's exit statuses.
enum class Status : std::uint8_t {
  ok = 0,
  system = 1,
  bad_input = 2,
  numerical = 3,
  broken_plugin = 4,
  interrupted = 130
};

/// Where a setting came from: a file's line, or the command line (line 0).
struct Origin {
  std::shared_ptr<const std::string> file{};
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string key{};

  /// "run.toml:3:7: equation.ell", with what is unknown left out.
  [[nodiscard]] std::string location() const;
};

class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  Error(Status status, const Origin& origin, const std::string& message);
  [[nodiscard]] Status status() const { return status_; }

 private:
  Status status_;
};

/// Throws the error for bad input.
[[noreturn]] void refuse(const Origin& origin, const std::string& message);

}  // namespace spinfinity
