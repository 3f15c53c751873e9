// Run files for the formula plugin, written from their parts.
#pragma once

#include "harness/catch.hpp"
#include "harness/spin_runs.hpp"

namespace spinfinity::test {

inline constexpr const char* in_t = "['t']";
inline constexpr const char* in_x = "{ space = 'x' }";
inline constexpr const char* in_t_x = "['t', 'x']";
inline constexpr const char* in_x_y = "{ space = ['x', 'y'] }";
inline constexpr const char* in_t_x_y = "['t', 'x', 'y']";

struct Formula {
  struct Row {
    /// A name such as start or pi/2, a number, a TOML table, or nothing.
    std::string at;
    std::string equation;
  };

  std::string coordinates = in_x;
  std::vector<std::string> fields{"u"};
  std::vector<std::string> equations{};
  std::vector<Row> boundary{};
  /// One for each field. With a time coordinate they are the data too, unless `data` is given.
  std::vector<std::string> exact{};
  /// Lines of [data].
  std::vector<std::string> data{};
  /// Further lines, with dotted keys.
  std::vector<std::string> keys{};

  [[nodiscard]] std::string text() const {
    std::string file = "equation.plugin = 'formula'\nequation.coordinates = " + coordinates +
                       "\nequation.fields = " + array(fields) +
                       "\nequation.equations = " + array(equations) + "\nequation.boundary = [\n";
    for (const Row& row : boundary)
      file += "  { " + place(row.at) + "equation = '" + row.equation + "' },\n";
    file += "]\n";
    for (std::size_t k = 0; k < exact.size(); ++k) {
      const std::string entry = fields.at(k) + " = '" + exact[k] + "'\n";
      file += "exact." + entry;
      if (data.empty() && coordinates.starts_with('[')) file += "data." + entry;
    }
    for (const std::string& line : data) file += "data." + line + "\n";
    for (const std::string& line : keys) file += line + "\n";
    return file;
  }

 private:
  static std::string array(const std::vector<std::string>& items) {
    std::string list;
    for (const std::string& item : items) list += (list.empty() ? "'" : ", '") + item + "'";
    return "[" + list + "]";
  }
  static std::string place(const std::string& at) {
    if (at.empty()) return "";
    return "at = " + (at[0] >= 'a' && at[0] <= 'z' ? "'" + at + "'" : at) + ", ";
  }
};

inline void check_exact(const Formula& formula, const Settings& settings = {},
                        double bound = 1e-11) {
  const std::string text = formula.text();
  CAPTURE(text, settings);
  CHECK(distance_from_exact(solve(text, settings)) <= bound);
}

inline void check_thirty_digits(const Formula& formula) {
  // The tolerance is relative, and the distance is absolute.
  check_exact(formula, {"accuracy.tolerance=1e-31"}, 1e-30);
}

/// Checks for bad input, with a message that has the place in the file, the key and the reason.
inline void check_refused(const Formula& formula, const std::string& key,
                          const std::string& reason = "") {
  using Catch::Contains;
  const std::string text = formula.text();
  CAPTURE(text);
  const Refusal refused = refusal([&] { solve(text); });
  CHECK(refused.status == Status::bad_input);
  CHECK_THAT(refused.message, Contains("test.toml:") && Contains(key) && Contains(reason));
}

/// The default basis has a node at each end, Radau at one, and Gauss at neither.
inline Catch::Generators::GeneratorWrapper<Settings> space_bases() {
  return Catch::Generators::values<Settings>({Settings{}, Settings{"space.basis=chebyshev-radau"},
                                              Settings{"space.basis=chebyshev-gauss"}});
}

}  // namespace spinfinity::test
