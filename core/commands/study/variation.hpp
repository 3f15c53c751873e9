// The variants of a run file: the product of lists of values for some of its keys.
#pragma once

#include <string>
#include <vector>

#include "input/settings/run_file.hpp"

namespace spinfinity {

struct Variation {
  /// A dotted key.
  std::string key;
  std::vector<Value> values;
};

/// Reads "KEY=a,b,...". An item is a TOML value, a bare string, or a range such as 2..10 or
/// 8..64:8, with both ends.
Variation parse_variation(std::string_view text);

/// Reads several, and refuses a product of more than `most` before it expands any range.
std::vector<Variation> parse_variations(const std::vector<std::string>& texts, std::size_t most);

/// Numbers the variants, with the last key changing fastest.
class Product {
 public:
  /// Refuses an empty list, a key that undoes an earlier one, and more than `most` variants.
  Product(RunFile base, std::vector<Variation> variations, std::size_t most);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const RunFile& base() const { return base_; }
  [[nodiscard]] const std::vector<Variation>& variations() const { return variations_; }
  /// The varied keys, as an array.
  [[nodiscard]] Value keys() const;

  /// A table from each varied key to its value.
  [[nodiscard]] Value settings(std::size_t index) const;
  [[nodiscard]] RunFile file(std::size_t index) const;

 private:
  RunFile base_;
  std::vector<Variation> variations_;
  std::size_t size_ = 1;
};

/// Whether a key chooses how fine the grid is.
bool is_resolution_key(const std::string& key);

/// A setting as it is typed after --set.
std::string setting_text(const Value& value);

/// "time.map=exp, time.n=50", from Product::settings.
std::string settings_text(const Value& settings);

}  // namespace spinfinity
