#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace spinfinity {

struct Token {
  enum Kind : std::uint8_t { number, name, mark, end };
  Kind kind;
  /// With Greek letters spelt out, and typographic signs as their plain ones.
  std::string text;
  /// Where it begins in the formula, in bytes.
  std::size_t offset;
};

/// The last token is `end`. A character that means nothing is a mark of its own.
std::vector<Token> tokenize(std::string_view formula);

/// A guess at what was meant by a formula in the style of a paper or of Mathematica.
/// `names` are the values that it may use.
std::string respelled(std::string_view formula, const std::vector<std::string>& names);

/// Whether formulas can use the text as a name.
bool is_name(std::string_view text);

}  // namespace spinfinity
