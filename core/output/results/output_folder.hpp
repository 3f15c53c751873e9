#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "foundation/support/value.hpp"
#include "output/results/files.hpp"
#include "output/results/lock_file.hpp"

namespace spinfinity {

inline constexpr std::size_t most_summary_bytes = std::size_t{1} << 30U;

/// Whether an OutputFolder committed it.
bool is_our_summary(const Value& summary);

/// The folder that one result goes to. Make it before the work begins, `write` the files, and
/// `commit` the summary: then they all appear at once. Without a commit, nothing is left.
///
/// A result is a summary.json that names this program, and the files that it lists. No other file
/// in the folder is ever changed.
class OutputFolder {
 public:
  /// `out` may be empty, for a fresh folder ./results/STEM-DATE-TIME. Refuses a folder that another
  /// run is using, one with an earlier result unless `force` is set, and one in which someone
  /// else's file has the name summary.json or one of `expected_names`.
  OutputFolder(const std::filesystem::path& out, bool force, const std::string& stem,
               const std::vector<std::string>& expected_names = {});
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// As the user would name it.
  [[nodiscard]] const std::filesystem::path& path() const { return shown_; }
  /// Whether an earlier result is there to be replaced.
  [[nodiscard]] bool holds_result() const { return !earlier_names_.empty(); }

  /// The hidden folder whose files, in subfolders too, `commit` moves into place.
  std::filesystem::path staging();
  /// Stages a file. The name may have folders in it, and must not be staged already.
  void write(const std::string& name, std::string_view content);

  /// Adds "program" and "files" to the summary, a table, writes it as summary.json, and puts the
  /// staged files in the place of the earlier result.
  void commit(Value& summary);

 private:
  void create_folders(const std::filesystem::path& folder);
  void create_fresh_folder(const std::string& stem);
  void claim(bool force, const std::vector<std::string>& expected_names);
  [[nodiscard]] bool is_foreign(const std::string& name) const;
  [[noreturn]] void refuse_foreign(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> accept_staged_files();
  void release() noexcept;

  std::filesystem::path shown_;
  /// Absolute, since a program that embeds the engine may change its directory meanwhile.
  std::filesystem::path folder_;
  /// Outermost first.
  std::vector<std::filesystem::path> created_;
  std::optional<LockFile> lock_;
  std::vector<std::string> earlier_names_;
};

}  // namespace spinfinity
