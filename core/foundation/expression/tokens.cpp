#include "foundation/expression/tokens.hpp"

#include <algorithm>
#include <array>

#include "foundation/expression/functions.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

constexpr std::array<Spelling, 25> letters{
    {{"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"}, {"δ", "delta"}, {"ε", "epsilon"},
     {"ζ", "zeta"},  {"η", "eta"},   {"θ", "theta"}, {"κ", "kappa"}, {"λ", "lambda"},
     {"μ", "mu"},    {"ν", "nu"},    {"ξ", "xi"},    {"π", "pi"},    {"ρ", "rho"},
     {"ϱ", "rho"},   {"σ", "sigma"}, {"τ", "tau"},   {"φ", "phi"},   {"ϕ", "phi"},
     {"χ", "chi"},   {"ψ", "psi"},   {"ω", "omega"}, {"ℓ", "ell"},   {"ϑ", "theta"}}};

constexpr std::array<Spelling, 8> signs{{{"**", "^"},
                                         {"==", "="},
                                         {"−", "-"},
                                         {"–", "-"},
                                         {"×", "*"},
                                         {"·", "*"},
                                         {"⋅", "*"},
                                         {"÷", "/"}}};

// No-break, thin and narrow spaces come along when text is pasted.
constexpr std::array<std::string_view, 7> spaces{" ",      "\t",     "\r",    "\n",
                                                 "\u00a0", "\u2009", "\u202f"};

// Notations that formulas do not take, and what a hint offers in their place.
constexpr std::array<Spelling, 15> other_notations{{{"[", "("},
                                                    {"]", ")"},
                                                    {"{", "("},
                                                    {"}", ")"},
                                                    {"²", "^2"},
                                                    {"³", "^3"},
                                                    {"√", "sqrt"},
                                                    {"“", ""},
                                                    {"”", ""},
                                                    {"‘", ""},
                                                    {"’", ""},
                                                    {"\\", ""},
                                                    {"e", "exp(1)"},
                                                    {"j", "i"},
                                                    {"conjugate", "conj"}}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

template <class Predicate>
std::size_t skip(std::string_view text, std::size_t at, Predicate belongs) {
  while (at < text.size() && belongs(text[at])) ++at;
  return at;
}

template <class Spellings>
const Spelling* prefix_in(const Spellings& spellings, std::string_view text) {
  const auto found = std::find_if(spellings.begin(), spellings.end(), [&](const Spelling& entry) {
    return text.starts_with(entry.first);
  });
  return found != spellings.end() ? &*found : nullptr;
}

std::size_t number_length(std::string_view text) {
  std::size_t end = skip(text, 0, is_digit);
  if (end < text.size() && text[end] == '.') end = skip(text, end + 1, is_digit);
  if (end == 0 || text.substr(0, end) == ".") return 0;
  if (end < text.size() && std::string_view("eEdD").find(text[end]) != std::string_view::npos) {
    const bool sign = end + 1 < text.size() && (text[end + 1] == '+' || text[end + 1] == '-');
    const std::size_t digits = end + (sign ? 2 : 1);
    if (const std::size_t last = skip(text, digits, is_digit); last > digits) return last;
  }
  return end;
}

// The token at the front of the text, and its length there.
std::pair<Token, std::size_t> front_token(std::string_view text, std::size_t offset) {
  if (const std::size_t length = number_length(text)) {
    std::string literal(text.substr(0, length));
    std::replace_if(literal.begin(), literal.end(), is_letter, 'e');
    return {{Token::number, literal, offset}, length};
  }
  if (is_letter(text[0]) || text[0] == '$' || text[0] == '@') {
    const std::size_t length =
        skip(text, 1, [](char c) { return is_letter(c) || is_digit(c) || c == '$'; });
    return {{Token::name, std::string(text.substr(0, length)), offset}, length};
  }
  if (const Spelling* sign = prefix_in(signs, text)) {
    return {{Token::mark, std::string(sign->second), offset}, sign->first.size()};
  }
  if (const Spelling* letter =
          static_cast<unsigned char>(text[0]) > 127 ? prefix_in(letters, text) : nullptr) {
    const std::size_t length = skip(text, letter->first.size(), is_digit);
    const std::string_view digits =
        text.substr(letter->first.size(), length - letter->first.size());
    return {{Token::name, std::string(letter->second) += digits, offset}, length};
  }
  const std::size_t length =
      skip(text, 1, [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; });
  return {{Token::mark, std::string(text.substr(0, length)), offset}, length};
}

bool contains(const std::vector<std::string>& words, const std::string& word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

}  // namespace

std::vector<Token> tokenize(std::string_view formula) {
  std::vector<Token> tokens;
  for (std::size_t at = 0; at < formula.size();) {
    const std::string_view rest = formula.substr(at);
    const auto* space = std::find_if(spaces.begin(), spaces.end(), [&](std::string_view blank) {
      return rest.starts_with(blank);
    });
    if (space != spaces.end()) {
      at += space->size();
      continue;
    }
    auto [token, length] = front_token(rest, at);
    tokens.push_back(std::move(token));
    at += length;
  }
  tokens.push_back({Token::end, "", formula.size()});
  return tokens;
}

std::string respelled(std::string_view formula, const std::vector<std::string>& names) {
  const std::vector<std::string> functions = builtin_function_names();
  const std::vector<Token> tokens = tokenize(formula);
  std::string text;
  bool after_value = false;
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    // Mathematica writes a Greek letter as \[Rho].
    const bool escaped =
        tokens[k].text == "\\" && k + 4 < tokens.size() && tokens[k + 1].text == "[";
    const Token& token = tokens[escaped ? k + 2 : k];
    if (escaped) k += 3;
    std::string word = token.text;
    if (!contains(names, word)) {
      word = lower_case(word);
      if (word.starts_with("arc")) word.erase(1, 2);
      if (word == "e" && tokens[k + 1].text == "^" && tokens[k + 2].text.find_first_of("({") == 0) {
        word = "exp";
        ++k;
      }
      for (const auto& [other, plain] : other_notations)
        word = word == other ? std::string(plain) : word;
    }
    if (word.empty()) continue;
    const bool begins_value = token.kind != Token::mark || word == "(" || word == "sqrt";
    if (after_value && begins_value) text += '*';
    const bool called = tokens[k + 1].text.find_first_of("([{") == 0 &&
                        (word[0] == 'd' || contains(functions, word)) && !contains(names, word);
    after_value = word == ")" || (word[0] == '^' && word.size() > 1) ||
                  (token.kind != Token::mark && !called);
    text += word == "=" ? " = " : word;
  }
  return text;
}

bool is_name(std::string_view text) {
  return !text.empty() && is_letter(text[0]) &&
         skip(text, 0, [](char c) { return is_letter(c) || is_digit(c); }) == text.size();
}

}  // namespace spinfinity
