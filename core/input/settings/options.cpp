#include "input/settings/options.hpp"

#include <algorithm>
#include <cfloat>

#include "foundation/expression/evaluation.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/toml.hpp"

namespace spinfinity {
namespace {

void replace(Value& value, Value replacement) {
  replacement.origin = value.origin;
  value = std::move(replacement);
}

// 1 or -1 for an infinite number, and else 0. A name of the user's hides `inf`.
int infinite_sign(const Value& value, Names& names) {
  std::string_view text = trimmed(value.text());
  const int sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return text == "inf" && names.value("inf") == no_expr ? sign : 0;
}

std::string bounded(const std::string& what, const spf_option& option) {
  const bool below = option.minimum > -DBL_MAX;
  const bool above = option.maximum < DBL_MAX;
  const auto text = [&](double bound) {
    return option.type == SPF_OPTION_INTEGER ? std::to_string(std::llround(bound))
                                             : shortest(bound);
  };
  if (below && above) return what + " from " + text(option.minimum) + " to " + text(option.maximum);
  if (below) return what + " of at least " + text(option.minimum);
  return above ? what + " of at most " + text(option.maximum) : what;
}

void check_choice(Value& value, const spf_option& option) {
  std::vector<std::string> choices;
  for (const char* const* choice = option.choices; *choice != nullptr; ++choice) {
    if (value.text() == *choice) return;
    choices.emplace_back(*choice);
  }
  for (const std::string& choice : choices) {
    if (lower_case(choice) == lower_case(value.text())) return replace(value, choice);
  }
  refuse(value.origin, "expected one of " + join(choices) + ", but found " + value.in_words() +
                           did_you_mean(value.text(), choices));
}

void check_option(Value& value, const spf_option& option) {
  const auto within = [&](double x) { return x >= option.minimum && x <= option.maximum; };
  switch (option.type) {
    case SPF_OPTION_INTEGER:
      if (value.kind() != Value::Kind::integer || !within(value.number())) {
        refuse_value(value, bounded("an integer", option));
      }
      break;
    case SPF_OPTION_REAL:
      if (!(value.is_number() || value.is_text()) || !within(read_number(value))) {
        refuse_value(value, bounded("a number", option));
      }
      break;
    case SPF_OPTION_BOOLEAN:
      if (value.kind() != Value::Kind::boolean) refuse_value(value, "true or false");
      break;
    case SPF_OPTION_TEXT:
      if (!value.is_text()) refuse_value(value, "a string");
      if (option.choices != nullptr) check_choice(value, option);
      break;
    default:
      break;
  }
}

}  // namespace

void refuse_value(const Value& value, const std::string& expected) {
  refuse(value.origin, "expected " + expected + ", but found " + value.in_words());
}

void refuse_key(const Origin& origin, const std::string& key,
                const std::vector<std::string>& known) {
  refuse(origin, "unknown key '" + abbreviated(key) + "'" + did_you_mean(key, known) +
                     (known.empty() ? " (none is taken here)" : " (known: " + join(known) + ")"));
}

void expect_keys(Value& table, const std::vector<std::string>& known) {
  if (!table.is_table()) refuse_value(table, "a table");
  for (std::size_t i = 0; i < table.size(); ++i) {
    const std::string key = table.keys()[i];
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    const auto match = std::find_if(known.begin(), known.end(), [&](const std::string& name) {
      return lower_case(name) == lower_case(key);
    });
    const Origin& origin = table.items()[i].origin;
    if (match == known.end()) refuse_key(origin, key, known);
    if (table.find(*match) != nullptr) refuse(origin, "it repeats the key '" + *match + "'");
    table.rename(i, *match);
  }
}

Origin origin_of(const Value& table, const std::string& key) {
  if (const Value* entry = table.find(key)) return entry->origin;
  Origin origin = table.origin;
  origin.key += (origin.key.empty() ? "" : ".") + key;
  return origin;
}

Value entry_with_origin(const Value& table, const std::string& key) {
  Value entry = table.at(key);
  entry.origin = origin_of(table, key);
  return entry;
}

void resolve_options(Value& table, std::span<const spf_option* const> options,
                     std::vector<std::string> other_keys) {
  for (const spf_option* option : options) other_keys.emplace_back(option->name);
  expect_keys(table, other_keys);
  for (const spf_option* option : options) {
    if (table.find(option->name) == nullptr) {
      if (option->fallback == nullptr && option->required == 0) continue;
      const Origin origin = origin_of(table, option->name);
      if (option->fallback == nullptr) {
        refuse(origin, "this key is missing (" + std::string(option->help) + ")");
      }
      set_origins(table[option->name] = parse_setting(option->fallback), origin.file, origin.key);
    }
    check_option(table[option->name], *option);
  }
}

Expr read_formula(Graph& graph, const Value& value, Names& names, Syntax syntax) {
  if (!value.is_number() && !value.is_text()) refuse_value(value, "a number or a formula");
  if (infinite_sign(value, names) != 0)
    refuse(value.origin, "found " + value.text() + ", but here a number must be finite");
  try {
    if (value.is_text()) return parse_formula(graph, value.text(), names, syntax);
    if (!value.text().starts_with('-')) return graph.decimal(value.text());
    return graph.negate(graph.decimal(std::string_view(value.text()).substr(1)));
  } catch (const ExpressionError& error) {
    refuse(value.origin, error.what());
  }
}

Expr read_constant(Graph& graph, const Value& value, Names& names) {
  const Expr expr = read_formula(graph, value, names);
  if (graph.as_rational(expr)) return expr;
  if (graph.has(expr, trait::not_constant | trait::complex)) refuse_value(value, "a real constant");
  if (!isfinite(constant_value<double>(graph, expr))) refuse_value(value, "a finite number");
  return expr;
}

Expr read_position(Graph& graph, const Value& value, Names& names) {
  const int sign = infinite_sign(value, names);
  if (sign == 0) return read_constant(graph, value, names);
  return graph.multiply(graph.rational(sign), graph.infinity());
}

double read_number(const Value& value) {
  if (value.is_number()) return value.number();
  Graph graph;
  Names none;
  return constant_value<double>(graph, read_constant(graph, value, none));
}

}  // namespace spinfinity
