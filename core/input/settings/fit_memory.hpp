// Fitting an input takes far longer than a small solve, so repeated runs keep their fits.
#pragma once

#include <any>
#include <map>
#include <memory>
#include <mutex>

#include "input/settings/function_fit.hpp"
#include "input/settings/table.hpp"

namespace spinfinity {

/// Holds the latest fit under each key, and gives it again only if a new one would be the same.
/// Several threads may use it at once.
class FitMemory {
 public:
  /// As `table::fit_text`.
  ComplexFit fit_text(const std::string& key, std::string_view bytes, const table::Request& request,
                      const table::Domain& domain);

  /// As `fit_function`. A function may change between runs, so it is called again at every point
  /// that the fit used.
  template <class Real>
  Fit fit_function(const std::string& key, const FitRequest<Real>& request);

 private:
  template <class Entry>
  std::shared_ptr<const Entry> find(const std::string& key);
  template <class Entry>
  void keep(const std::string& key, Entry entry);

  std::mutex mutex_;
  std::map<std::string, std::any> entries_;
};

}  // namespace spinfinity
