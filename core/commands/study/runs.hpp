// The entries of "runs", which compare and sweep share.
#pragma once

#include <functional>
#include <string>

#include "commands/study/variation.hpp"

namespace spinfinity {

/// The entry that `body` makes or, if it fails, one that says why. An interruption is no failure of
/// the run, and passes through.
Value entry_or_failure(const std::function<Value()>& body);

/// Adds or replaces the entries of one table in another.
void copy_entries(const Value& from, Value& into);

/// The entry with the variant's settings in front.
Value with_settings(const Value& settings, const Value& entry);

bool succeeded(const Value& run);
/// Of a run, or of a whole study.
Status status_of(const Value& run);

/// What a study's tree begins with: its format, command, title, varied keys and run file.
Value study_header(const std::string& command, const Product& product);

/// Whether the run file of a study's tree leaves the report on.
bool wants_report(const Value& study);

/// Writes {"runs": [...], ...} piece by piece, with one run to a line.
class JsonStream {
 public:
  explicit JsonStream(std::function<void(std::string_view)> write) : write_(std::move(write)) {}
  void add(const Value& run);
  /// Takes the other entries of the tree.
  void finish(const Value& rest);

 private:
  std::function<void(std::string_view)> write_;
  bool begun_ = false;
};

}  // namespace spinfinity
