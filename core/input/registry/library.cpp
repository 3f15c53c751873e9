// Loads one plugin's library, and checks its table.
#include <sys/stat.h>

#include <boost/dll/shared_library.hpp>
#include <cfenv>

#include "foundation/support/memory.hpp"
#include "input/registry/elf_check.hpp"
#include "input/registry/registry.hpp"

namespace spinfinity {
namespace {

// A library that was linked with -ffast-math turns on flush-to-zero as it loads.
class FloatingPointGuard {
 public:
  FloatingPointGuard() { std::fegetenv(&saved_); }
  ~FloatingPointGuard() { std::fesetenv(&saved_); }
  FloatingPointGuard(const FloatingPointGuard&) = delete;
  FloatingPointGuard& operator=(const FloatingPointGuard&) = delete;

 private:
  std::fenv_t saved_{};
};

// The sizes in ABI version 1. Whatever is added later is optional.
constexpr std::size_t plugin_size = offsetof(spf_plugin, example) + sizeof(const char*);
constexpr std::size_t option_size = offsetof(spf_option, choices) + sizeof(const char*);
constexpr std::size_t solver_size = offsetof(spf_solver, release) + sizeof(void (*)());

std::string option_fault(const spf_plugin& table) {
  if (table.option_count > 0 && table.options == nullptr) return "its list of options is missing";
  for (std::size_t k = 0; k < table.option_count; ++k) {
    const spf_option* option = table.options[k];
    if (option == nullptr || option->size < option_size || option->name == nullptr ||
        option->help == nullptr) {
      return "its option " + std::to_string(k + 1) + " is incomplete";
    }
    const std::string name = option->name;
    if (name == "plugin") return "it declares the option 'plugin', which the host reserves";
    if (option->type < SPF_OPTION_INTEGER || option->type > SPF_OPTION_TREE) {
      return "its option '" + name + "' has a type that this host does not know";
    }
  }
  return "";
}

std::string table_fault(const spf_plugin* table, const std::string& file_stem) {
  if (table == nullptr) return "its spinfinity_plugin() returned no table";
  if (table->abi_version != SPF_ABI_VERSION) {
    return "it was built for plugin ABI version " + std::to_string(table->abi_version) +
           ", but this host has version " + std::to_string(SPF_ABI_VERSION);
  }
  if (table->size < plugin_size || table->name == nullptr || table->version == nullptr ||
      table->summary == nullptr) {
    return "its table is incomplete";
  }
  if (table->name != file_stem) {
    return "it calls itself '" + std::string(table->name) + "', so its file must be " +
           table->name + ".so";
  }
  if (table->kind < SPF_BASIS || table->kind > SPF_SOLVER) {
    return "it is of a kind that this host does not know";
  }
  if (table->kind == SPF_MAP && (table->roles & (SPF_TIME | SPF_SPACE)) == 0) {
    return "it is a map for neither time nor space";
  }
  const spf_solver* solver = table->solver;
  const bool callable = table->kind != SPF_SOLVER
                            ? table->describe != nullptr
                            : solver != nullptr && solver->size >= solver_size &&
                                  solver->accepts != nullptr && solver->factor != nullptr &&
                                  solver->solve != nullptr && solver->release != nullptr;
  return callable ? option_fault(*table) : "its table lacks the functions of its kind";
}

Plugin load_and_check(const std::filesystem::path& path) {
  const auto require = [&](const std::string& fault) {
    if (fault.empty()) return;
    throw Error(Status::broken_plugin, "cannot use the plugin " + path.string() + ": " + fault);
  };
  require(library_fault(path));

  const FloatingPointGuard guard;
  namespace dll = boost::dll;
  // Never unloaded: its tables, and its threads if it has any, stay valid.
  const auto mode = dll::load_mode::rtld_now | dll::load_mode::rtld_local |
                    static_cast<dll::load_mode::type>(RTLD_NODELETE);
  dll::shared_library library;
  try {
    library.load(std::filesystem::absolute(path), mode);
  } catch (const std::system_error& error) {
    // The loader reports a want of memory in words alone.
    if (std::string_view(error.what()).find("failed to map") != std::string_view::npos &&
        is_under_ulimit())
      throw Error(Status::system, out_of_memory());
    require(error.what());
  }
  constexpr const char* symbol = "spinfinity_plugin";
  require(library.has(symbol) ? "" : "it does not export the symbol spinfinity_plugin");
  const spf_plugin* table = nullptr;
  try {
    table = library.get<const spf_plugin*()>(symbol)();
  } catch (...) {
    require("its spinfinity_plugin() threw an exception");
  }
  require(table_fault(table, path.stem().string()));
  return {table->name, static_cast<Kind>(table->kind), path, table};
}

}  // namespace

// The checks take longer than a small run, so a file that has not changed has them only once.
Plugin load_plugin(const std::filesystem::path& path) {
  using Identity = std::tuple<std::string, dev_t, ino_t, off_t, time_t, long>;
  static std::mutex mutex;
  static std::map<Identity, Plugin> checked;
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) return load_and_check(path);
  const Identity identity{path.native(), file.st_dev,         file.st_ino,
                          file.st_size,  file.st_ctim.tv_sec, file.st_ctim.tv_nsec};
  const std::lock_guard lock(mutex);
  const auto known = checked.find(identity);
  return known != checked.end() ? known->second
                                : checked.emplace(identity, load_and_check(path)).first->second;
}

}  // namespace spinfinity
