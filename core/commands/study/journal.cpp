#include "commands/study/journal.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "foundation/support/json.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view line_start = R"({"key": ")";

bool is_journal(const fs::directory_entry& entry) {
  const std::string name = entry.path().filename();
  constexpr std::string_view prefix = "shard-";
  return name.starts_with(prefix) && name.ends_with(".jsonl") && entry.is_regular_file() &&
         name.find("-of-") == name.find_first_not_of("0123456789", prefix.size());
}

fs::path journal_file(const fs::path& folder, Shard shard) {
  return journal_folder(folder) / ("shard-" + shard.name() + ".jsonl");
}

fs::path lock_of(const fs::path& file) { return file.string() + ".lock"; }

}  // namespace

fs::path journal_folder(const fs::path& folder) { return folder / "sweep-journal"; }

bool is_running(const fs::path& folder, Shard shard) {
  // One that was killed has left its file, but not its lock.
  const fs::path lock = lock_of(journal_file(folder, shard));
  return fs::exists(lock) && !LockFile(lock).held();
}

Journal::Journal(const fs::path& folder, Shard shard, bool restart) {
  if (folder.empty()) return;
  const fs::path home = journal_folder(folder);
  std::error_code failure;
  fs::create_directories(home, failure);
  if (failure) fail_on_file("create the folder", home, failure.value());
  files_.push_back(journal_file(folder, shard));
  lock(files_[0]);
  for (const fs::directory_entry& entry : fs::directory_iterator(home)) {
    if (is_journal(entry) && entry.path() != files_[0]) files_.push_back(entry.path());
  }
  std::sort(files_.begin() + 1, files_.end());
  for (std::size_t other = 1; other < files_.size() && shard.count == 1; ++other) {
    lock(files_[other]);
    if (restart) fs::remove(files_[other]);
    // A sweep may have more shards than a process may have open files.
    locks_.pop_back();
  }
  if (restart) {
    fs::remove(files_[0]);
    files_.resize(1);
  }
  open_own_file();
}

Journal::~Journal() {
  if (files_.empty() || worth_keeping_) return;
  unlink(files_[0].c_str());
  locks_.clear();
  // Other shards may be about to use the folder.
  if (files_[0].filename() == "shard-0-of-1.jsonl") rmdir(files_[0].parent_path().c_str());
}

void Journal::lock(const fs::path& file) {
  if (locks_.emplace_back(lock_of(file)).held()) return;
  refuse({}, "another sweep is writing " + file.string() + "; " + locks_.back().advice());
}

void Journal::open_own_file() {
  own_.open(files_[0], std::ios::binary | std::ios::app);
  if (!own_) fail_on_file("write", files_[0], errno);
  size_ = fs::file_size(files_[0]);
  worth_keeping_ = size_ > 0;
  // A line that was cut short must not swallow the next.
  std::ifstream earlier(files_[0], std::ios::binary);
  if (size_ > 0 && earlier.seekg(-1, std::ios::end).get() != '\n') {
    own_ << '\n';
    ++size_;
  }
}

void Journal::scan(const std::function<void(std::string_view, Place)>& visit) const {
  for (std::uint32_t file = 0; file < files_.size(); ++file) {
    std::ifstream stream(files_[file], std::ios::binary);
    std::uint64_t offset = 0;
    for (std::string line; std::getline(stream, line); offset += line.size() + 1) {
      if (!line.starts_with(line_start)) continue;
      std::string_view rest = line;
      rest.remove_prefix(line_start.size());
      visit(rest.substr(0, rest.find('"')),
            {offset, file, static_cast<std::uint32_t>(line.size())});
    }
  }
}

Journal::Place Journal::append(const std::string& key, const Value& record, bool worth_resuming) {
  const std::string line =
      std::string(line_start) + key + "\", " + to_json(record, false).substr(1) + "\n";
  const std::lock_guard lock(mutex_);
  if (files_.empty()) {
    memory_ += line;
  } else if (!own_) {
    throw Error(Status::system, "cannot write " + files_[0].string() + " after an earlier failure");
  } else if (!(own_ << line << std::flush)) {
    fail_on_file("write", files_[0], errno);
  }
  worth_keeping_ = worth_keeping_ || worth_resuming;
  size_ += line.size();
  return {size_ - line.size(), 0, static_cast<std::uint32_t>(line.size() - 1)};
}

Value Journal::read(Place place) const {
  std::string line(place.length, '\0');
  if (files_.empty()) {
    line = memory_.substr(place.offset, place.length);
  } else {
    std::ifstream stream(files_[place.file], std::ios::binary);
    stream.seekg(static_cast<std::streamoff>(place.offset)).read(line.data(), place.length);
  }
  try {
    return parse_json(line, "a journal");
  } catch (const Error&) {
    return {};
  }
}

}  // namespace spinfinity
