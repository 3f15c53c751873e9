#include "output/results/stored_inputs.hpp"

#include "output/results/hdf5_table.hpp"
#include "output/results/solution_function.hpp"
#include "output/results/store.hpp"

namespace spinfinity {

std::optional<std::string> StoredInputs::samples(const Value& setting,
                                                 const std::filesystem::path& directory) const {
  if (setting.find("file") == nullptr)
    refuse(setting.origin, "these samples were arrays of another program; give them again");
  return hdf5::table_as_text(directory / setting.at("file").text(), setting);
}

std::optional<GivenFunction> StoredInputs::function(const Value& setting, const Need& need) const {
  if (setting.find("result") == nullptr)
    refuse(setting.origin, "this function was part of another program; give it again");
  Solution solution;
  try {
    solution = load_result(need.directory / setting.at("result").text(), *registry_()).solution;
  } catch (const Error& error) {
    throw Error(error.status(), setting.origin, error.what());
  }
  return solution_function(std::move(solution), setting, need);
}

}  // namespace spinfinity
