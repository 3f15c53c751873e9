#include "foundation/expression/callback.hpp"

#include <algorithm>

#include "foundation/expression/graph.hpp"
#include "foundation/expression/piecewise_series.hpp"
#include "foundation/support/error.hpp"

namespace spinfinity {

Callback::Callback(const spf_function& table, std::string owner)
    : table_(table), name_(table.name), owner_(std::move(owner)) {
  for (std::size_t k = 0; table.derivatives != nullptr && k < table.arity; ++k) {
    derivatives_.emplace_back(table.derivatives[k] != nullptr ? table.derivatives[k] : "");
  }
}

Callback::Callback(std::shared_ptr<const PiecewiseSeries> series, const Orders& orders,
                   std::string name)
    : name_(name.empty() ? "series" + std::to_string(series->hash()) : std::move(name)),
      series_(std::move(series)),
      orders_(orders) {
  table_.arity = series_->edges().size();
}

Callback::~Callback() {
  if (table_.release != nullptr) table_.release(table_.state);
}

std::shared_ptr<const Callback> Callback::derivative(std::size_t argument,
                                                     const Graph& graph) const {
  if (!series_)
    return argument < derivatives_.size() ? graph.find_callback(derivatives_[argument]) : nullptr;
  std::call_once(has_slope_[argument], [&] {
    Orders orders = orders_;
    ++orders[argument];
    slopes_[argument] =
        std::make_shared<const Callback>(series_, orders, name_ + "_" + std::to_string(argument));
  });
  return slopes_[argument];
}

int Callback::digits() const {
  // The error of a fit is counted where it is made.
  if (series_) return std::numeric_limits<int>::max();
  return table_.evaluate_text != nullptr ? table_.digits : std::min(table_.digits, 16);
}

void Callback::check(spf_status status) const {
  if (status != SPF_OK) {
    throw Error(Status::broken_plugin, owner_ + ": its function '" + name_ + "' failed");
  }
}

template <class Real>
std::vector<Real> Callback::operator()(const std::vector<std::vector<Real>>& arguments) const {
  if (series_) return (*series_)(arguments, orders_);
  const std::size_t count = arguments[0].size();
  if (std::is_same_v<Real, double> || table_.evaluate_text == nullptr) {
    std::vector<std::vector<double>> rounded;
    std::vector<const double*> pointers;
    pointers.reserve(arguments.size());
    for (const auto& argument : arguments) {
      pointers.push_back(rounded.emplace_back(convert_all<double>(argument)).data());
    }
    std::vector<double> values(count);
    check(table_.evaluate(table_.state, pointers.data(), count, values.data()));
    return convert_all<Real>(values);
  }
  const int digits = std::min(static_cast<int>(precision_bits<Real>() * 302 / 1000 + 2), 4000);
  std::vector<Real> values;
  std::string buffer(2 * static_cast<std::size_t>(digits) + 1024, '\0');
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<std::string> texts(arity());
    std::vector<const char*> pointers(arity());
    for (std::size_t k = 0; k < arity(); ++k) {
      texts[k] = Big(arguments[k][i]).text(digits);
      pointers[k] = texts[k].c_str();
    }
    check(
        table_.evaluate_text(table_.state, pointers.data(), digits, buffer.data(), buffer.size()));
    values.push_back(convert<Real>(Big(buffer.substr(0, buffer.find('\0')))));
  }
  return values;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Real) \
  template std::vector<Real> Callback::operator()(const std::vector<std::vector<Real>>&) const;
// NOLINTEND(bugprone-macro-parentheses)
SPINFINITY_EACH_REAL(INSTANTIATE)

}  // namespace spinfinity
