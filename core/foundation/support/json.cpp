#include "foundation/support/json.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "foundation/support/limits.hpp"
#include "foundation/support/text.hpp"

namespace spinfinity {
namespace {

/// Literals, by their place among the numbers of a text.
using HugeNumbers = std::map<std::size_t, std::string>;

// nlohmann-json refuses a number beyond the range of double, so each gives way to a zero.
HugeNumbers take_huge_numbers(std::string& text) {
  HugeNumbers taken;
  bool in_string = false;
  for (std::size_t at = 0, count = 0; at < text.size(); ++at) {
    if (text[at] == '"') in_string = !in_string;
    if (in_string && text[at] == '\\') ++at;
    if (in_string || (text[at] != '-' && (text[at] < '0' || text[at] > '9'))) continue;
    const std::size_t length =
        std::min(text.find_first_not_of("+-.0123456789eE", at), text.size()) - at;
    if (std::isinf(to_double(std::string_view(text).substr(at, length)))) {
      taken[count] = text.substr(at, length);
      text.replace(at, length, "0" + std::string(length - 1, ' '));
    }
    at += length - 1;
    ++count;
  }
  return taken;
}

// nlohmann-json holds numbers as doubles, so it only quotes and tokenises here.
class TreeBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  bool null() override { return add({}); }
  bool boolean(bool flag) override { return add(flag); }
  bool number_integer(number_integer_t number) override { return add(number); }
  bool number_unsigned(number_unsigned_t number) override { return add(number); }
  bool number_float(number_float_t /*rounded*/, const string_t& literal) override {
    std::string text = literal;
    std::replace(text.begin(), text.end(), ',', '.');  // The lexer writes the locale's point.
    return add(Value::real(text));
  }
  bool string(string_t& text) override { return add(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*count*/) override { return open(Value::table()); }
  bool start_array(std::size_t /*count*/) override { return open(Value::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& text) override {
    open_.back().second = text;
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    problem = error.what();
    return false;
  }

  HugeNumbers huge;
  Value root;
  std::string problem = "it is nested too deeply";

 private:
  bool add(Value value) {
    if (value.is_number()) {
      if (const auto found = huge.find(numbers_++); found != huge.end())
        value = Value::real(found->second);
    }
    if (open_.empty()) {
      root = std::move(value);
    } else if (auto& [parent, name] = open_.back(); parent.is_array()) {
      parent.push_back(std::move(value));
    } else {
      parent[name] = std::move(value);
    }
    return true;
  }
  bool open(Value container) {
    open_.emplace_back(std::move(container), "");
    return open_.size() <= 2 * limits::key_depth;
  }
  bool close() {
    Value done = std::move(open_.back().first);
    open_.pop_back();
    return add(std::move(done));
  }

  std::vector<std::pair<Value, std::string>> open_;
  std::size_t numbers_ = 0;
};

// A negative depth keeps everything on one line.
void write(const Value& value, int depth, std::string& out) {
  if (!value.is_array() && !value.is_table()) {
    out += value.is_null() ? "null" : value.is_text() ? quoted_text(value.text()) : value.text();
    return;
  }
  const bool flat =
      depth < 0 || std::all_of(value.items().begin(), value.items().end(), [&](const Value& item) {
        return value.is_array() && item.size() == 0;
      });
  const auto new_line = [&](int level) {
    out += '\n';
    out.append(2 * static_cast<std::size_t>(level), ' ');
  };
  out += value.is_array() ? '[' : '{';
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (i > 0) out += flat ? ", " : ",";
    if (!flat) new_line(depth + 1);
    if (value.is_table()) out += quoted_text(value.keys()[i]) + ": ";
    write(value.items()[i], flat ? -1 : depth + 1, out);
  }
  if (!flat) new_line(depth);
  out += value.is_array() ? ']' : '}';
}

}  // namespace

std::string quoted_text(std::string_view text) {
  std::string quoted =
      nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  // TOML, unlike JSON, forbids a bare DEL.
  for (std::size_t at = 0; (at = quoted.find('\x7f', at)) != std::string::npos;) {
    quoted.replace(at, 1, "\\u007f");
  }
  return quoted;
}

std::string to_json(const Value& value, bool indented) {
  std::string out;
  write(value, indented ? 0 : -1, out);
  return out;
}

Value parse_json(std::string_view text, const std::string& source) {
  TreeBuilder builder;
  std::string tamed(text);
  builder.huge = take_huge_numbers(tamed);
  if (!nlohmann::json::sax_parse(tamed, &builder)) {
    throw Error(Status::bad_input, source + " is not valid JSON: " + builder.problem);
  }
  return std::move(builder.root);
}

}  // namespace spinfinity
