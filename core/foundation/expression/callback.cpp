#include "foundation/expression/callback.hpp"

#include <algorithm>

#include "foundation/support/error.hpp"

namespace spinfinity {

Callback::Callback(const spf_function& table, std::string owner)
    : table_(table), name_(table.name), owner_(std::move(owner)) {
  for (std::size_t k = 0; table.derivatives != nullptr && k < table.arity; ++k) {
    derivatives_.emplace_back(table.derivatives[k] != nullptr ? table.derivatives[k] : "");
  }
}

Callback::~Callback() {
  if (table_.release != nullptr) table_.release(table_.state);
}

int Callback::digits() const {
  return table_.evaluate_text != nullptr ? table_.digits : std::min(table_.digits, 16);
}

void Callback::check(spf_status status) const {
  if (status != SPF_OK) {
    throw Error(Status::broken_plugin, owner_ + ": its function '" + name_ + "' failed");
  }
}

template <class Real>
std::vector<Real> Callback::operator()(const std::vector<std::vector<Real>>& arguments) const {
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
