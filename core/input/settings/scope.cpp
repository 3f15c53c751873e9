#include "input/settings/scope.hpp"

#include <algorithm>

#include "foundation/expression/calculus.hpp"
#include "foundation/expression/callback.hpp"
#include "foundation/expression/tokens.hpp"
#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"
#include "input/settings/options.hpp"

namespace spinfinity {

Scope::Entry* Scope::find(const std::string& name) {
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const Entry& entry) { return entry.name == name; });
  return found != entries_.end() ? &*found : nullptr;
}

Scope::Entry& Scope::add(const std::string& name, const Origin& origin) {
  if (!is_name(name)) {
    refuse(origin, "'" + abbreviated(name) +
                       "' cannot be a name: use ASCII letters, digits and _, and no digit first");
  }
  if (Entry* known = find(name)) {
    if (!known->is_offered) refuse(origin, "the name '" + name + "' is already in use");
    return *known = {name};
  }
  if (entries_.size() >= limits::names) {
    refuse(origin, "there are more names than the limit of " + std::to_string(limits::names));
  }
  return entries_.emplace_back(Entry{name});
}

void Scope::define(const std::string& name, Expr value, const Origin& origin) {
  add(name, origin).value = value;
}

void Scope::define(const std::string& name, const Value& formula) {
  add(name, formula.origin).formula = formula;
}

void Scope::define_coordinate(const std::string& name, const Symbol& symbol, const Origin& origin) {
  define(name, graph_.symbol(symbol), origin);
  if (symbol.kind != Symbol::label) derivatives_.emplace_back("d" + name, symbol.index);
}

void Scope::redefine(const std::string& name, Expr value) {
  Entry* entry = find(name);
  (entry != nullptr ? *entry : entries_.emplace_back(Entry{name})).value = value;
}

void Scope::offer(const std::string& name, Expr value) {
  redefine(name, value);
  find(name)->is_offered = true;
}

Expr Scope::value(const std::string& name) {
  Entry* entry = find(name);
  if (entry == nullptr) return no_expr;
  if (entry->value == no_expr) {
    if (entry->being_read)
      refuse(entry->formula.origin, "'" + name + "' is defined by itself, in a cycle");
    if (++reading_depth_ > limits::key_depth) {
      refuse(entry->formula.origin, "parameters use later ones more deeply than the limit of " +
                                        std::to_string(limits::key_depth));
    }
    entry->being_read = true;
    entry->value = entry->formula.is_table() && read_table
                       ? read_table(entry->formula)
                       : read_formula(graph_, entry->formula, *this);
    --reading_depth_;
  }
  return entry->value;
}

Expr Scope::call(const std::string& name, std::span<const Expr> arguments) {
  for (const auto& [spelling, axis] : derivatives_) {
    if (spelling != name) continue;
    if (arguments.size() != 1) throw ExpressionError("'" + name + "' takes 1 argument");
    return derivative_as_written(graph_, arguments[0], axis);
  }
  if (const auto callback = graph_.find_callback(name)) return graph_.call(callback, arguments);
  if (find(name) == nullptr) return no_expr;
  // u(2) and V(x) are no products, and a hint to multiply would change the problem.
  const Expr named = find(name)->being_read ? find(name)->value : value(name);
  if (graph_.has(named, trait::unknown)) {
    throw ExpressionError("'" + name +
                          "' takes no arguments. Write it alone, and give a condition " +
                          "its place with `at`, as in { at = 2, equation = \"" + name + " = 1\" }");
  }
  if (graph_[named].op != Op::symbol && graph_.has(named, trait::position)) {
    throw ExpressionError("'" + name +
                          "' takes no arguments: its formula holds the coordinates already");
  }
  throw ExpressionError("'" + name + "' is no function; to multiply, write " + name + "*(...)");
}

std::vector<std::string> Scope::values() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const Entry& entry : entries_) names.push_back(entry.name);
  return names;
}

std::vector<std::string> Scope::functions() const {
  std::vector<std::string> names;
  names.reserve(derivatives_.size() + graph_.callbacks().size());
  for (const auto& derivative : derivatives_) names.push_back(derivative.first);
  for (const auto& callback : graph_.callbacks()) {
    if (callback->series() == nullptr) names.push_back(callback->name());
  }
  return names;
}

}  // namespace spinfinity
