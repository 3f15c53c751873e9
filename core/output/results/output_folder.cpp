#include "output/results/output_folder.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <ctime>

#include "foundation/support/json.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "output/results/replacement.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

constexpr const char* program_name = "spinfinity";
constexpr mode_t open_to_all = 0777;

bool is_plain_name(const std::string& name) {
  return !name.empty() && name != "." && name != ".." && !name.starts_with(".spinfinity-") &&
         name.find_first_of(std::string_view("/\0", 2)) == std::string::npos;
}

bool stays_inside(const std::string& name) {
  const std::vector<std::string> levels = split(name, '/');
  return std::all_of(levels.begin(), levels.end(), is_plain_name);
}

/// Whether a file or a link stands where `name` needs a subfolder.
bool is_obstructed(const fs::path& folder, fs::path name) {
  while (name.has_parent_path()) {
    name = name.parent_path();
    const fs::file_status status = fs::symlink_status(folder / name);
    if (fs::exists(status) && !fs::is_directory(status)) return true;
  }
  return false;
}

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::string time_stamp() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  localtime_r(&now, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y%m%d-%H%M%S", &parts)};
}

/// The files of the result in a folder; none if its summary is missing or someone else's.
std::vector<std::string> result_names(const fs::path& folder) {
  if (!fs::is_regular_file(folder / summary_file)) return {};
  Value summary;
  try {
    summary = parse_json(read_file(folder / summary_file, most_summary_bytes), summary_file);
  } catch (const Error& error) {
    if (error.status() == Status::system) throw;
  }
  if (!is_our_summary(summary)) return {};
  std::vector<std::string> names{summary_file};
  for (const Value& file : summary.at("files").items()) {
    const std::string& name = file.text();
    if (stays_inside(name) && !contains(names, name) && !is_obstructed(folder, name) &&
        fs::is_regular_file(folder / name)) {
      names.push_back(name);
    }
  }
  return names;
}

template <class Body>
void with_plain_errors(const fs::path& folder, const Body& body) {
  try {
    body();
  } catch (const fs::filesystem_error& error) {
    fail_on_file("write in", folder, error.code().value());
  }
}

}  // namespace

bool is_our_summary(const Value& summary) {
  return summary.at("program").text() == program_name && summary.at("files").is_array();
}

OutputFolder::OutputFolder(const fs::path& out, bool force, const std::string& stem,
                           const std::vector<std::string>& expected_names)
    : shown_(out.empty() ? "results" : out) {
  try {
    with_plain_errors(shown_, [&] {
      create_folders(shown_);
      if (out.empty()) create_fresh_folder(stem);
      folder_ = fs::absolute(shown_);
      claim(force, expected_names);
    });
  } catch (...) {
    release();
    throw;
  }
}

OutputFolder::~OutputFolder() { release(); }

void OutputFolder::create_folders(const fs::path& folder) {
  if (folder.empty() || fs::is_directory(folder)) return;
  create_folders(folder.parent_path());
  if (mkdir(folder.c_str(), open_to_all) == 0) {
    created_.push_back(fs::absolute(folder));
  } else if (errno != EEXIST) {
    fail_on_file("create the folder", folder, errno);
  } else if (!fs::is_directory(folder)) {
    refuse({}, folder.string() + " is not a folder; choose another place with --out");
  }
}

void OutputFolder::create_fresh_folder(const std::string& stem) {
  const std::string name = (is_plain_name(stem) ? stem.substr(0, 200) : "run") + "-" + time_stamp();
  for (int attempt = 1;; ++attempt) {
    const fs::path folder = shown_ / (attempt == 1 ? name : name + "-" + std::to_string(attempt));
    if (mkdir(folder.c_str(), open_to_all) == 0) {
      created_.push_back(fs::absolute(folder));
      shown_ = folder;
      return;
    }
    if (errno == ENOENT) {
      create_folders(shown_);  // A run that failed has just tidied it away.
    } else if (errno != EEXIST) {
      fail_on_file("create the folder", folder, errno);
    }
  }
}

void OutputFolder::claim(bool force, const std::vector<std::string>& expected_names) {
  if (!lock_.emplace(folder_ / ".spinfinity-lock").held()) {
    created_.clear();
    refuse({}, "another run is writing to " + shown_.string() + "; " + lock_->advice());
  }
  settle_replacement(folder_);
  earlier_names_ = result_names(folder_);
  if (!earlier_names_.empty() && !force) {
    refuse({}, shown_.string() +
                   " already holds a result; replace it with --force, or choose another folder "
                   "with --out");
  }
  if (is_foreign(summary_file)) refuse_foreign(summary_file);
  for (const std::string& name : expected_names) {
    if (is_foreign(name)) refuse_foreign(name);
  }
}

bool OutputFolder::is_foreign(const std::string& name) const {
  if (contains(earlier_names_, name)) return false;
  return is_obstructed(folder_, name) || fs::exists(fs::symlink_status(folder_ / name));
}

void OutputFolder::refuse_foreign(const std::string& name) const {
  refuse({}, (shown_ / name).string() +
                 " is not part of a spinfinity result, so not even --force replaces it; move it, "
                 "or choose another folder with --out");
}

fs::path OutputFolder::staging() {
  with_plain_errors(shown_, [&] { fs::create_directories(staging_folder(folder_)); });
  return staging_folder(folder_);
}

void OutputFolder::write(const std::string& name, std::string_view content) {
  with_plain_errors(shown_, [&] {
    const fs::path file = staging_folder(folder_) / name;
    if (!stays_inside(name) || fs::exists(file)) {
      refuse({}, "a result cannot hold a further file named '" + abbreviated(name) + "'");
    }
    fs::create_directories(file.parent_path());
    write_file(file, content);
  });
}

std::vector<std::string> OutputFolder::accept_staged_files() {
  const fs::path staged = staging();
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(staged)) {
    if (!entry.is_directory()) names.push_back(entry.path().lexically_relative(staged));
  }
  std::sort(names.begin(), names.end());
  std::erase_if(names, [&](const std::string& name) {
    if (!is_foreign(name)) return false;
    // The user's own table may lie where its copy would go. It stays the user's.
    if (!same_content(staged / name, folder_ / name)) refuse_foreign(name);
    return fs::remove(staged / name);
  });
  return names;
}

void OutputFolder::commit(Value& summary) {
  with_plain_errors(shown_, [&] {
    const std::vector<std::string> names = accept_staged_files();
    if (is_foreign(summary_file)) refuse_foreign(summary_file);
    summary["program"] = program_name;
    summary["files"] = Value::array({names.begin(), names.end()});
    write(summary_file, to_json(summary) + "\n");
    replace_files(folder_, earlier_names_);
  });
  created_.clear();
  lock_.reset();
}

void OutputFolder::release() noexcept {
  try {
    if (lock_ && lock_->held()) settle_replacement(folder_);
  } catch (const std::exception&) {
    created_.clear();  // The next run in this folder settles it.
  }
  lock_.reset();
  std::for_each(created_.rbegin(), created_.rend(), [](const auto& made) { rmdir(made.c_str()); });
}

}  // namespace spinfinity
