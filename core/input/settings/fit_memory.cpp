#include "input/settings/fit_memory.hpp"

#include <algorithm>
#include <tuple>

namespace spinfinity {
namespace {

// With more samples than this, a function is fitted again, to bound the memory.
constexpr std::size_t most_kept_samples = 1'000'000;

struct KeptTable {
  std::string bytes;
  table::Request request;
  table::Domain domain;
  ComplexFit fit;
};

template <class Real>
struct KeptFunction {
  /// Without its function.
  FitRequest<Real> request;
  /// The points and the values of each call.
  std::vector<std::pair<Columns<Real>, std::vector<Real>>> calls{};
  Fit fit{};
};

auto what_decides(const table::Request& request, const table::Domain& domain) {
  return std::tie(request.column, request.coordinate, request.imaginary, request.where,
                  request.time, request.start_of_time, request.is_guess, request.digits,
                  domain.start, domain.end, domain.periodic);
}

template <class Real>
auto what_decides(const FitRequest<Real>& request) {
  return std::tie(request.edges, request.rounding, request.least_size, request.is_series,
                  request.is_compactified);
}

}  // namespace

template <class Entry>
std::shared_ptr<const Entry> FitMemory::find(const std::string& key) {
  const std::lock_guard lock(mutex_);
  const auto* entry = std::any_cast<std::shared_ptr<const Entry>>(&entries_[key]);
  return entry != nullptr ? *entry : nullptr;
}

template <class Entry>
void FitMemory::keep(const std::string& key, Entry entry) {
  const std::lock_guard lock(mutex_);
  entries_[key] = std::make_shared<const Entry>(std::move(entry));
}

ComplexFit FitMemory::fit_text(const std::string& key, std::string_view bytes,
                               const table::Request& request, const table::Domain& domain) {
  if (const auto kept = find<KeptTable>(key);
      kept && kept->bytes == bytes &&
      what_decides(kept->request, kept->domain) == what_decides(request, domain)) {
    return kept->fit;
  }
  ComplexFit fit = table::fit_text(bytes, request, domain);
  keep(key, KeptTable{std::string(bytes), request, domain, fit});
  return fit;
}

template <class Real>
Fit FitMemory::fit_function(const std::string& key, const FitRequest<Real>& request) {
  const auto repeats = [&](const auto& call) {
    return request.function(call.first) == call.second;
  };
  if (const auto kept = find<KeptFunction<Real>>(key);
      kept && what_decides(kept->request) == what_decides(request) &&
      std::ranges::all_of(kept->calls, repeats)) {
    return kept->fit;
  }
  KeptFunction<Real> fresh{request};
  std::size_t samples = 0;
  fresh.request.function = [&](const Columns<Real>& points) {
    std::vector<Real> values = request.function(points);
    samples += values.size();
    if (samples <= most_kept_samples) fresh.calls.emplace_back(points, values);
    return values;
  };
  Fit fit = spinfinity::fit_function(fresh.request);
  fresh.request.function = nullptr;
  fresh.fit = fit;
  if (samples <= most_kept_samples) keep(key, std::move(fresh));
  return fit;
}

template Fit FitMemory::fit_function(const std::string&, const FitRequest<long double>&);
template Fit FitMemory::fit_function(const std::string&, const FitRequest<Big>&);

}  // namespace spinfinity
