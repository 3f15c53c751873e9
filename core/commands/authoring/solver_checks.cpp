// A run's refinement would hide a solver's faults, so the solver is called directly. The operators
// are the engine's own: a stand-in takes the solver's place in a run, and makes its trial with the
// operator and the context that it is handed.
#include <algorithm>
#include <cmath>
#include <random>
#include <span>

#include "commands/authoring/checklist.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// A solver's C functions, bound to one operator.
class BoundSolver {
 public:
  BoundSolver(const spf_solver& solver, const spf_host* host, spf_context* context,
              const spf_operator& op)
      : solver_(solver), host_(host), context_(context), op_(op) {}

  [[nodiscard]] const spf_operator& op() const { return op_; }
  [[nodiscard]] BoundSolver with(const spf_operator& other) const {
    return {solver_, host_, context_, other};
  }

  [[nodiscard]] spf_status accepts() const {
    spf_cost cost{sizeof(spf_cost), 0, 0};
    const spf_status status = solver_.accepts(host_, context_, &op_, &cost);
    if (status == SPF_OK && !(cost.seconds >= 0 && cost.bytes >= 0)) {
      reject("its cost must be two numbers that are not negative");
    }
    return status;
  }

  /// Factors once, and solves for the first vector and then for the others together.
  spf_status solve(std::vector<double>& vectors, spf_solve_report& report) const {
    void* factors = nullptr;
    spf_status status = solver_.factor(host_, context_, &op_, &factors);
    if (status != SPF_OK) return status;
    const std::size_t n = op_.unknown_count;
    status = solver_.solve(host_, context_, factors, vectors.data(), 1, &report);
    if (status == SPF_OK) {
      status =
          solver_.solve(host_, context_, factors, &vectors[n], vectors.size() / n - 1, &report);
    }
    solver_.release(factors);
    return status;
  }

 private:
  const spf_solver& solver_;
  const spf_host* host_;
  spf_context* context_;
  const spf_operator& op_;
};

std::vector<double> random_vectors(const spf_operator& op) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> draw(-1, 1);
  std::vector<double> vectors(3 * op.unknown_count);
  for (double& entry : vectors) entry = draw(generator);
  return vectors;
}

std::vector<double> applied(const spf_operator& op, const std::vector<double>& vectors) {
  std::vector<double> images(vectors.size());
  for (std::size_t at = 0; at < vectors.size(); at += op.unknown_count) {
    if (op.apply(&op, &vectors[at], &images[at]) != SPF_OK) throw std::bad_alloc();
  }
  return images;
}

/// What a trial found: the solver's status and, if that is SPF_OK, what to say of it.
struct Finding {
  spf_status status;
  std::string measure{};
};

Finding solve_known_system(const BoundSolver& solver) {
  if (const spf_status status = solver.accepts(); status != SPF_OK) return {status};
  const std::vector<double> right = applied(solver.op(), random_vectors(solver.op()));
  std::vector<double> solved = right;
  spf_solve_report report{sizeof(spf_solve_report), 1, 0, 0};
  if (solver.solve(solved, report) != SPF_OK) return {SPF_NUMERICAL};

  const std::vector<double> image = applied(solver.op(), solved);
  double residual = 0;
  double size = 0;
  for (std::size_t i = 0; i < right.size(); ++i) {
    residual = std::hypot(residual, image[i] - right[i]);
    size = std::hypot(size, right[i]);
  }
  const double allowed = std::clamp(100 * report.tolerance, 1e-9, 1e-3);
  const std::string measure = "relative residual " + brief(residual / size);
  if (!(residual <= allowed * size)) reject(measure + ", where " + brief(allowed) + " is allowed");
  return {SPF_OK, measure};
}

/// An operator like another, but whose first equation says 0 = right-hand side.
class Singular : public spf_operator {
 public:
  explicit Singular(const spf_operator& regular)
      : spf_operator(regular),
        regular_(regular),
        points_((unknown_count - scalar_count) / field_count),
        columns_(scalar_columns, scalar_columns + scalar_count * field_count * points_) {
    for (const spf_term* term : std::span(terms, term_count)) {
      if (term->row != 0) terms_.push_back(term);
    }
    terms = terms_.data();
    term_count = terms_.size();
    for (std::size_t scalar = 0; scalar < scalar_count; ++scalar) {
      std::fill_n(&columns_[scalar * field_count * points_], points_, 0);
    }
    scalar_columns = columns_.data();
    apply = [](const spf_operator* op, const double* x, double* y) {
      const spf_status status = of(op).regular_.apply(&of(op).regular_, x, y);
      std::fill_n(y, of(op).points_, 0);
      return status;
    };
    dense = [](const spf_operator* op, double* matrix) {
      of(op).regular_.dense(&of(op).regular_, matrix);
      std::fill_n(matrix, of(op).points_ * op->unknown_count, 0);
    };
    progress = [](const spf_operator* /*op*/, double /*fraction*/) { return 0; };
    host = this;
  }
  Singular(const Singular&) = delete;
  Singular& operator=(const Singular&) = delete;

 private:
  static const Singular& of(const spf_operator* op) { return *static_cast<Singular*>(op->host); }

  const spf_operator& regular_;
  std::size_t points_;
  std::vector<double> columns_;
  std::vector<const spf_term*> terms_;
};

Finding solve_singular_system(const BoundSolver& regular) {
  const Singular op(regular.op());
  const BoundSolver solver = regular.with(op);
  spf_status status = solver.accepts();
  if (status == SPF_BAD_INPUT) return {SPF_OK};
  if (status == SPF_OK) {
    std::vector<double> vectors = random_vectors(op);
    spf_solve_report report{sizeof(spf_solve_report), 1, 0, 0};
    status = solver.solve(vectors, report);
  }
  if (status == SPF_OK) {
    reject("it returned numbers for a system that has no solution; call fail_numerically");
  }
  return {status == SPF_NUMERICAL ? SPF_OK : SPF_BROKEN};
}

/// The stand-in's C functions have no argument to carry this.
struct Trial {
  const spf_solver* solver;
  Finding (*body)(const BoundSolver&);
  std::optional<Finding> finding{};
  std::exception_ptr rejection{};
};
thread_local Trial* current_trial = nullptr;

/// Takes the place of `accepts`, and ends the run once the trial is made.
spf_status stand_in(const spf_host* host, spf_context* context, const spf_operator* op,
                    spf_cost* /*cost*/) {
  try {
    current_trial->finding = current_trial->body({*current_trial->solver, host, context, *op});
  } catch (...) {
    current_trial->rejection = std::current_exception();
  }
  // The host keeps the first failure, so the solver's own message survives this one.
  return host->fail(context, SPF_BROKEN, nullptr, "the trial is over");
}

std::string make_trial(const Candidate& candidate, RunFile problem,
                       Finding (*body)(const BoundSolver&)) {
  spf_solver solver = *candidate.plugin.table->solver;
  solver.accepts = stand_in;
  spf_plugin table = *candidate.plugin.table;
  table.solver = &solver;
  Plugin substitute = candidate.plugin;
  substitute.table = &table;
  set_key(problem, "solver", candidate.choice, "plugin check");

  Trial trial{candidate.plugin.table->solver, body};
  current_trial = &trial;
  candidate.registry.adopt(substitute);
  std::string message;
  try {
    run(problem, candidate.registry);
  } catch (const std::exception& error) {
    message = error.what();
  }
  candidate.registry.adopt(candidate.plugin);
  current_trial = nullptr;

  if (trial.rejection) std::rethrow_exception(trial.rejection);
  if (!trial.finding || trial.finding->status == SPF_BAD_INPUT) throw Checklist::Skipped(message);
  if (trial.finding->status != SPF_OK) reject(message);
  return trial.finding->measure;
}

std::vector<RunFile> known_problems(const Candidate& candidate) {
  std::error_code missing;  // Then only the example is left to solve.
  std::vector<std::filesystem::path> paths(
      std::filesystem::directory_iterator(candidate.registry.data_directory() / "checks", missing),
      {});
  std::sort(paths.begin(), paths.end());
  std::vector<RunFile> problems;
  problems.reserve(paths.size() + 1);
  for (const auto& path : paths) problems.push_back(load_run_file(path));
  if (candidate.example) {
    problems.push_back(*candidate.example);
    set_key(problems.back(), "title", "the system of its example");
  }
  return problems;
}

}  // namespace

void check_solver(const Candidate& candidate, const Checklist& list) {
  const std::vector<RunFile> problems = known_problems(candidate);
  std::vector<const RunFile*> solved;
  for (const RunFile& problem : problems) {
    const auto trial = [&] { return make_trial(candidate, problem, solve_known_system); };
    if (list.step("solves " + problem.root.at("title").text(), trial)) solved.push_back(&problem);
  }
  list.step("reports a singular system", [&] {
    if (solved.empty()) reject("it solved no system; its example must have one that it takes");
    for (const RunFile* problem : solved) make_trial(candidate, *problem, solve_singular_system);
    return counted(solved.size(), "system") + " tried";
  });
}

}  // namespace spinfinity
