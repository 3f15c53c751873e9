#include "commands/study/variation.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

[[noreturn]] void refuse_variation(const std::string& key, const std::string& message) {
  refuse({.file = std::make_shared<const std::string>("--vary"), .key = abbreviated(key)}, message);
}

[[noreturn]] void refuse_size(std::size_t most) {
  refuse_variation("", "the lists give more than the limit of " + counted(most, "run"));
}

/// Splits at the commas that lie outside brackets and quotes.
std::vector<std::string_view> list_items(std::string_view text) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote != 0) {
      if (letter == '\\' && quote == '"') ++at;
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}') {
      --depth;
    } else if (letter == ',' && depth <= 0) {
      items.push_back(trimmed(text.substr(start, at - start)));
      start = at + 1;
    }
  }
  items.push_back(trimmed(text.substr(start)));
  return items;
}

/// One value, or the integers of a range.
struct Item {
  std::string_view text;
  bool range = false;
  long first = 0, step = 1;
  std::size_t count = 1;
};

std::optional<long> whole_number(std::string_view text) {
  text = trimmed(text);
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

Item read_item(const std::string& key, std::string_view text) {
  if (text.empty()) refuse_variation(key, "a value is missing; write KEY=a,b");
  const std::size_t dots = text.find("..");
  if (dots == std::string::npos ||
      text.find_first_not_of("0123456789.:+-eE ") != std::string::npos) {
    return {text};
  }
  const std::size_t colon = std::min(text.find(':', dots), text.size());
  const auto first = whole_number(text.substr(0, dots));
  const auto last = whole_number(text.substr(dots + 2, colon - dots - 2));
  const auto step = colon < text.size() ? whole_number(text.substr(colon + 1)) : 1;
  if (!first || !last || !step || *step <= 0 || *last < *first) {
    refuse_variation(key, "'" + abbreviated(text) +
                              "' is no range; write FIRST..LAST or FIRST..LAST:STEP in rising "
                              "whole numbers below the limit of 2^31, such as 8..64:8");
  }
  return {text, true, *first, *step, static_cast<std::size_t>((*last - *first) / *step + 1)};
}

struct List {
  std::string key;
  std::vector<Item> items{};
  std::size_t count = 0;
};

List read_list(std::string_view text) {
  const std::size_t equals = text.find('=');
  List list{std::string(trimmed(text.substr(0, equals)))};
  if (equals == std::string::npos || list.key.empty()) {
    refuse_variation("", "found '" + abbreviated(text) + "'; write KEY=a,b, such as time.n=20,40");
  }
  for (const std::string_view item : list_items(text.substr(equals + 1))) {
    list.count += list.items.emplace_back(read_item(list.key, item)).count;
  }
  return list;
}

Variation expand(const List& list) {
  Variation variation{list.key, {}};
  variation.values.reserve(list.count);
  for (const Item& item : list.items) {
    for (std::size_t k = 0; k < item.count; ++k) {
      variation.values.push_back(item.range ? Value(item.first + static_cast<long>(k) * item.step)
                                            : parse_setting(item.text));
    }
  }
  return variation;
}

std::size_t times(std::size_t size, std::size_t count, std::size_t most) {
  if (count > most / size) refuse_size(most);
  return size * count;
}

}  // namespace

std::vector<Variation> parse_variations(const std::vector<std::string>& texts, std::size_t most) {
  std::vector<List> lists;
  std::size_t size = 1;
  for (const std::string& text : texts) {
    size = times(size, lists.emplace_back(read_list(text)).count, most);
  }
  std::vector<Variation> variations(lists.size());
  std::transform(lists.begin(), lists.end(), variations.begin(), expand);
  return variations;
}

Variation parse_variation(std::string_view text) {
  return parse_variations({std::string(text)}, limits::sweep_runs)[0];
}

Product::Product(RunFile base, std::vector<Variation> variations, std::size_t most)
    : base_(std::move(base)), variations_(std::move(variations)) {
  for (auto later = variations_.begin(); later != variations_.end(); ++later) {
    if (later->values.empty()) refuse_variation(later->key, "the list of values is empty");
    size_ = times(size_, later->values.size(), most);
    for (auto earlier = variations_.begin(); earlier != later; ++earlier) {
      if (earlier->key == later->key) {
        refuse_variation(later->key, "it is varied twice; give all its values in one list");
      }
      if (earlier->key.starts_with(later->key + ".")) {
        refuse_variation(later->key, "it would replace " + earlier->key + "; vary it first");
      }
    }
  }
}

Value Product::keys() const {
  Value keys = Value::array();
  for (const Variation& variation : variations_) keys.push_back(variation.key);
  return keys;
}

Value Product::settings(std::size_t index) const {
  Value settings = Value::table();
  std::size_t stride = size_;
  for (const Variation& variation : variations_) {
    stride /= variation.values.size();
    settings[variation.key] = variation.values[index / stride % variation.values.size()];
  }
  return settings;
}

RunFile Product::file(std::size_t index) const {
  RunFile file = base_;
  const Value chosen = settings(index);
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    set_key(file, chosen.keys()[i], chosen.items()[i], "--vary");
  }
  return file;
}

bool is_resolution_key(const std::string& key) {
  if (key.starts_with("space.")) return key.ends_with(".n") || key.ends_with(".domains");
  return key == "time.n" || key == "time.slabs" || key == "accuracy.tolerance";
}

std::string setting_text(const Value& value) {
  return value.is_text() ? value.text() : to_inline_toml(value);
}

std::string settings_text(const Value& settings) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    parts.push_back(settings.keys()[i] + "=" + setting_text(settings.items()[i]));
  }
  return join(parts);
}

}  // namespace spinfinity
