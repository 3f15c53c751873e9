#pragma once

#include "input/registry/registry.hpp"
#include "input/settings/supplier.hpp"

namespace spinfinity {

/// Opens the HDF5 files and the results that a run file names.
class StoredInputs : public Supplier {
 public:
  /// It asks for a registry only to open a result.
  explicit StoredInputs(std::function<std::shared_ptr<Registry>()> registry)
      : registry_(std::move(registry)) {}

  [[nodiscard]] std::optional<std::string> samples(
      const Value& setting, const std::filesystem::path& directory) const override;
  [[nodiscard]] std::optional<GivenFunction> function(const Value& setting,
                                                      const Need& need) const override;

 private:
  std::function<std::shared_ptr<Registry>()> registry_;
};

}  // namespace spinfinity
