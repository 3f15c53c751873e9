#include "commands/study/sweep.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <charconv>

#include "commands/study/accuracy.hpp"
#include "commands/study/fingerprint.hpp"
#include "commands/study/journal.hpp"
#include "commands/study/mode_tracks.hpp"
#include "commands/study/run_table.hpp"
#include "commands/study/runs.hpp"
#include "commands/study/study_report.hpp"
#include "foundation/support/json.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/parallel.hpp"
#include "foundation/support/system.hpp"
#include "foundation/support/text.hpp"
#include "output/results/output_folder.hpp"
#include "output/results/replacement.hpp"

namespace spinfinity {
namespace {

namespace fs = std::filesystem;

/// Whether the folder's result is an earlier state of this sweep: the same keys of one equation.
bool continues(const fs::path& folder, const Value& header) {
  try {
    const Value earlier =
        parse_json(read_file(folder / summary_file, 4 * limits::run_file_bytes), summary_file);
    const auto same = [&](const char* path) { return earlier.at(path) == header.at(path); };
    return same("command") && same("varied") && same("run_file.equation.plugin");
  } catch (const Error&) {
    return false;
  }
}

class Sweep {
 public:
  Sweep(Product product, Registry& registry, const SweepOptions& options)
      : product_(std::move(product)),
        registry_(registry),
        options_(options),
        tree_(study_header("sweep", product_)),
        fingerprints_(registry),
        chain_(options.follow && !product_.variations().empty()
                   ? product_.variations().back().values.size()
                   : 1) {
    const Shard shard = options.shard;
    if (shard.index >= shard.count) refuse({}, "a shard's index must be below the count of shards");
    if (shard.count == 1 && !options.folder.empty()) {
      output_.emplace(options.folder, options.force || continues(options.folder, tree_), "sweep",
                      std::vector<std::string>{"sweep.csv", "sweep.json"});
    }
    journal_.emplace(options.folder, shard, options.restart);
    for (std::size_t first = shard.index * chain_; first < product_.size();
         first += shard.count * chain_) {
      for (std::size_t index = first; index < first + chain_; ++index) {
        options.run.monitor.poll();
        std::uint64_t key = key_of(index);
        if (index > first) key = hash_text(hash_name(jobs_.back().key) + hash_name(key));
        jobs_.push_back({index, key});
      }
    }
  }

  Value finish(const RunReceiver& receive) {
    try {
      resume();
      compute();
      tally();
      if (output_ && worth_writing_) write_files();
    } catch (const Error& error) {
      throw Error(error.status(), error.what() + what_is_kept());
    }
    // What this call did is no part of the result, which is the same however it came about.
    tree_["counts"]["reused"] = reused_;
    tree_["written"] = output_ && worth_writing_;
    each_run(receive);
    return tree_;
  }

 private:
  struct Job {
    std::size_t index;
    std::uint64_t key;
    Journal::Place place{};
  };

  std::uint64_t key_of(std::size_t index) {
    try {
      return fingerprints_.of(product_.file(index));
    } catch (const Error&) {
      return 0;  // Its run fails in the same way, and is never reused.
    }
  }

  void resume() {
    std::vector<Job*> by_key(jobs_.size());
    std::transform(jobs_.begin(), jobs_.end(), by_key.begin(), [](Job& job) { return &job; });
    std::sort(by_key.begin(), by_key.end(), [](Job* a, Job* b) { return a->key < b->key; });
    journal_->scan([&](std::string_view name, Journal::Place place) {
      options_.run.monitor.poll();
      std::uint64_t key = 0;
      std::from_chars(name.data(), name.data() + name.size(), key, 16);
      auto job = std::partition_point(by_key.begin(), by_key.end(),
                                      [&](Job* known) { return known->key < key; });
      for (; job != by_key.end() && (*job)->key == key; ++job) {
        if ((*job)->place.length > 0) continue;
        if (!fingerprints_.unchanged(journal_->read(place).at("plugins"))) return;
        (*job)->place = place;
        ++reused_;
        ++done_;
      }
    });
  }

  /// A record without plugins is never reused: bad input is cheap to find again, and a fault of the
  /// system may have passed.
  Value solve(std::size_t index, std::shared_ptr<const Solution>& latest) const {
    Value plugins;
    const Value entry = entry_or_failure([&] {
      // One thread each, so that the numbers cannot depend on how the work is shared.
      const Result result = run(product_.file(index), registry_,
                                {1, {.interrupted = options_.run.monitor.interrupted}, latest});
      if (chain_ > 1) latest = std::make_shared<const Solution>(result.solution);
      const std::optional<double> error = exact_error(result);
      plugins = fingerprints_.of_plugins(result.plugins);
      return Value::table(
          {{"status", "ok"},
           {"error", error ? Value(*error) : result.summary.at("error_estimate")},
           {"error_source", error                                           ? "exact"
                            : result.summary.at("error_estimate").is_null() ? "none"
                                                                            : "estimate"},
           {"summary", result.summary}});
    });
    if (status_of(entry) == Status::numerical) plugins = fingerprints_.of_all_plugins();
    return Value::table(
        {{"plugins", plugins}, {"settings", product_.settings(index)}, {"run", entry}});
  }

  // No solution is kept, so a chain that was cut short is solved again from its start.
  // Beside other runs, one may fail for want of memory that it would have alone. It is left open.
  void compute_chain(std::span<Job> chain, bool is_alone) {
    if (std::ranges::all_of(chain, [](const Job& job) { return job.place.length > 0; })) return;
    std::shared_ptr<const Solution> latest;
    for (Job& job : chain) {
      const std::size_t done = done_;
      options_.run.monitor.report(std::to_string(done) + " of " + counted(jobs_.size(), "run"),
                                  static_cast<double>(done) / static_cast<double>(jobs_.size()));
      const Value record = solve(job.index, latest);
      if (!is_alone && status_of(record.at("run")) == Status::system) return;
      if (job.place.length > 0) continue;
      job.place = journal_->append(hash_name(job.key), record, !record.at("plugins").is_null());
      ++done_;
    }
  }

  void compute() {
    for (const unsigned threads : {options_.run.threads, 1U}) {
      parallel_for(jobs_.size() / chain_, threads, [&](std::size_t number) {
        compute_chain(std::span(jobs_).subspan(number * chain_, chain_), threads == 1);
      });
    }
  }

  [[nodiscard]] std::string what_is_kept() const {
    if (options_.folder.empty()) return "";
    return "; " + std::to_string(done_) + " of " + counted(jobs_.size(), "run") + " are kept in " +
           options_.folder.string() + ", and the same command resumes" +
           (options_.restart ? " without --restart" : "");
  }

  void each_run(const RunReceiver& receive) const {
    ModeTracks tracks;
    for (const Job& job : jobs_) {
      options_.run.monitor.poll();
      const Value record = journal_->read(job.place);
      if (record.at("key").text() != hash_name(job.key)) {
        throw Error(Status::system, "the journal in " + options_.folder.string() + " has changed");
      }
      Value run = with_settings(product_.settings(job.index), record.at("run"));
      tracks.add_modes(run);
      receive(run);
    }
  }

  void tally() {
    Status first_failure = Status::ok;
    std::size_t failed = 0;
    each_run([&](const Value& run) {
      csv_.include(run);
      if (first_failure == Status::ok) first_failure = status_of(run);
      if (!succeeded(run)) ++failed;
      // A slip in the command spoils every run, and should not replace an earlier table.
      if (succeeded(run) || status_of(run) == Status::numerical) worth_writing_ = true;
    });
    tree_["shard"] =
        Value::table({{"index", options_.shard.index}, {"count", options_.shard.count}});
    tree_["counts"] = Value::table({{"runs", jobs_.size()}, {"failed", failed}});
    tree_["exit_status"] = static_cast<int>(first_failure);
  }

  void write_files() {
    const fs::path staging = output_->staging();
    std::ofstream table(staging / "sweep.csv", std::ios::binary);
    std::ofstream tree(staging / "sweep.json", std::ios::binary);
    const auto check = [&] {
      if (!table || !tree) fail_on_file("write the tables in", options_.folder, errno);
    };
    JsonStream json([&](std::string_view text) { tree << text; });
    StudyReport report(tree_);
    table << csv_.header();
    each_run([&](const Value& run) {
      table << csv_.line(run);
      json.add(run);
      check();
      report.add(run);
    });
    json.finish(tree_);
    table.close();
    tree.close();
    check();
    if (wants_report(tree_)) report::write_files(report.finish(), staging);
    Value summary = tree_;
    output_->commit(summary);
  }

  Product product_;
  Registry& registry_;
  SweepOptions options_;
  Value tree_;
  Fingerprints fingerprints_;
  /// How many runs in a row start from each other.
  std::size_t chain_;
  /// Only the whole sweep writes tables; a shard writes its journal alone.
  std::optional<OutputFolder> output_;
  std::optional<Journal> journal_;
  std::vector<Job> jobs_;
  std::size_t reused_ = 0;
  std::atomic<std::size_t> done_ = 0;
  RunCsv csv_;
  bool worth_writing_ = false;
};

}  // namespace

Value sweep(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
            const SweepOptions& options, const RunReceiver& receive) {
  return Sweep(Product(file, variations, limits::sweep_runs), registry, options).finish(receive);
}

Value sweep(const RunFile& file, const std::vector<Variation>& variations, Registry& registry,
            const SweepOptions& options) {
  Value runs = Value::array();
  Value tree =
      sweep(file, variations, registry, options, [&](const Value& run) { runs.push_back(run); });
  tree["runs"] = std::move(runs);
  return tree;
}

fs::path default_sweep_folder(const RunFile& file, const std::vector<Variation>& variations) {
  std::string text = to_json(file.root, false);
  for (const Variation& variation : variations) {
    text += "\n" + variation.key;
    for (const Value& value : variation.values) text += " " + to_json(value, false);
  }
  return fs::path("results") / ("sweep-" + hash_name(hash_text(text)).substr(0, 12));
}

}  // namespace spinfinity
