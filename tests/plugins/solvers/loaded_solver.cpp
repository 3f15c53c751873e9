#include "plugins/solvers/loaded_solver.hpp"

#include <dlfcn.h>

#include <utility>

namespace spinfinity::test {
namespace {

LoadedSolver& owner(spf_context* context) { return *reinterpret_cast<LoadedSolver*>(context); }

const std::string& text_of(const spf_value* value) {
  return *reinterpret_cast<const std::string*>(value);
}

}  // namespace

LoadedSolver::LoadedSolver(const std::string& name, std::map<std::string, std::string> options)
    : options_(std::move(options)) {
  const std::string path = BUILD_DIRECTORY "/lib/spinfinity/plugins/" + name + ".so";
  void* library = dlopen(path.c_str(), RTLD_NOW);
  if (library == nullptr) throw std::runtime_error(dlerror());
  const spf_plugin* plugin =
      reinterpret_cast<decltype(&spinfinity_plugin)>(dlsym(library, "spinfinity_plugin"))();
  solver_ = plugin->solver;
  for (std::size_t i = 0; i < plugin->option_count; ++i) {
    options_.emplace(plugin->options[i]->name, plugin->options[i]->fallback);
  }

  host_.size = sizeof(spf_host);
  host_.status = [](spf_context*) -> spf_status { return SPF_OK; };
  host_.fail = [](spf_context* context, spf_status status, const spf_value*, const char* message) {
    owner(context).message_ = message;
    return status;
  };
  host_.option = [](spf_context* context, const char* key) {
    return reinterpret_cast<const spf_value*>(&owner(context).options_.at(key));
  };
  host_.value_kind = [](const spf_value*) -> std::int32_t { return SPF_VALUE_INTEGER; };
  host_.value_text = [](const spf_value* value) { return text_of(value).c_str(); };
  host_.formula = [](spf_context* context, const spf_value* value, std::int32_t) {
    owner(context).numbers_.push_back(std::stod(text_of(value)));
    return static_cast<spf_expr>(owner(context).numbers_.size());
  };
  host_.approximate = [](spf_context* context, spf_expr constant) {
    return owner(context).numbers_[constant - 1];
  };
}

LoadedSolver::~LoadedSolver() { release(); }

void LoadedSolver::release() {
  if (factorisation_ != nullptr) solver_->release(std::exchange(factorisation_, nullptr));
}

spf_context* LoadedSolver::context() { return reinterpret_cast<spf_context*>(this); }

void LoadedSolver::check(spf_status status) const {
  if (status != SPF_OK) throw Stopped(status, message_);
}

spf_cost LoadedSolver::accepts(const spf_operator& op) {
  spf_cost cost{sizeof(spf_cost), 0, 0};
  check(solver_->accepts(&host_, context(), &op, &cost));
  return cost;
}

void LoadedSolver::factor(const spf_operator& op) {
  release();
  unknowns_ = op.unknown_count;
  check(solver_->factor(&host_, context(), &op, &factorisation_));
}

spf_solve_report LoadedSolver::solve(std::vector<double>& vectors) {
  spf_solve_report report{sizeof(spf_solve_report), 0, 0, 0};
  check(solver_->solve(&host_, context(), factorisation_, vectors.data(),
                       vectors.size() / unknowns_, &report));
  return report;
}

}  // namespace spinfinity::test
