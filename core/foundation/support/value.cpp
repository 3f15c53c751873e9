#include "foundation/support/value.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "foundation/support/text.hpp"

namespace spinfinity {

Value::Value(double number) {
  if (std::isfinite(number)) *this = real(shortest(number));
}

Value Value::real(std::string literal) {
  Value value(std::move(literal));
  value.kind_ = Kind::real;
  if (value.text_.find_first_of(".eE") == std::string::npos) value.text_ += ".0";
  return value;
}

Value Value::array(std::vector<Value> items) {
  Value value;
  value.kind_ = Kind::array;
  value.items_ = std::move(items);
  return value;
}

Value Value::table(std::vector<std::pair<std::string, Value>> entries) {
  Value value;
  value.kind_ = Kind::table;
  value.keys_.reserve(entries.size());
  value.items_.reserve(entries.size());
  for (auto& entry : entries) {
    value.keys_.push_back(std::move(entry.first));
    value.items_.push_back(std::move(entry.second));
  }
  return value;
}

double Value::number() const {
  return is_number() ? to_double(text_) : std::numeric_limits<double>::quiet_NaN();
}

std::string Value::in_words() const {
  switch (kind_) {
    case Kind::null:
      return "nothing";
    case Kind::text:
      return "the string \"" + abbreviated(text_) + "\"";
    case Kind::array:
      return "an array";
    case Kind::table:
      return "a table";
    default:
      return abbreviated(text_);
  }
}

const Value* Value::find(std::string_view key) const {
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  return found == keys_.end() ? nullptr : &items_[found - keys_.begin()];
}

const Value* Value::find_path(std::string_view path) const {
  const std::size_t dot = path.find('.');
  const Value* entry = find(path.substr(0, dot));
  if (entry == nullptr || dot == std::string_view::npos) return entry;
  return entry->find_path(path.substr(dot + 1));
}

const Value& Value::at(std::string_view path) const {
  static const Value nothing;
  const Value* entry = find_path(path);
  return entry != nullptr ? *entry : nothing;
}

Value& Value::operator[](std::string_view key) {
  if (is_null()) kind_ = Kind::table;
  if (!is_table()) throw std::logic_error("only a table has keys");
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  if (found != keys_.end()) return items_[found - keys_.begin()];
  keys_.emplace_back(key);
  return items_.emplace_back();
}

void Value::push_back(Value item) {
  if (is_null()) kind_ = Kind::array;
  if (!is_array()) throw std::logic_error("only an array takes items");
  items_.push_back(std::move(item));
}

void Value::erase(std::string_view key) {
  const auto found = std::find(keys_.begin(), keys_.end(), key);
  if (found == keys_.end()) return;
  items_.erase(items_.begin() + (found - keys_.begin()));
  keys_.erase(found);
}

bool Value::operator==(const Value& other) const {
  return kind_ == other.kind_ && text_ == other.text_ && keys_ == other.keys_ &&
         items_ == other.items_;
}

}  // namespace spinfinity
