#include "output/results/hdf5_table.hpp"

#include <algorithm>
#include <cmath>

#include "foundation/support/text.hpp"
#include "output/results/hdf5_library.hpp"

namespace spinfinity::hdf5 {
namespace {

constexpr double most_numbers = 2e7;

struct NamedColumn {
  std::string name;
  std::vector<double> real{}, imaginary{};
};

std::string member_name(hid_t type, unsigned index) {
  const std::unique_ptr<char, herr_t (*)(void*)> name(H5Tget_member_name(type, index),
                                                      H5free_memory);
  if (!name) fail();
  return name.get();
}

bool is_numeric(H5T_class_t kind) { return kind == H5T_FLOAT || kind == H5T_INTEGER; }

std::string as_csv(const std::vector<NamedColumn>& columns) {
  std::vector<std::string> cells;
  for (const NamedColumn& column : columns) {
    std::string name = column.name;
    std::erase_if(name, [](char letter) {
      return letter == '"' || letter == '\n' || letter == ';' || letter == '|';
    });
    cells.push_back('"' + name + '"');
  }
  std::string text = columns[0].name.empty() ? "" : join(cells, ",") + "\n";
  for (std::size_t row = 0; row < columns[0].real.size(); ++row) {
    for (std::size_t k = 0; k < columns.size(); ++k) {
      cells[k] = shortest(columns[k].real[row]);
      if (!columns[k].imaginary.empty())
        cells[k] += "+" + shortest(columns[k].imaginary[row]) + "j";
    }
    text += join(cells, ",") + "\n";
  }
  return text;
}

class TableFile {
 public:
  TableFile(const std::filesystem::path& path, const Value& setting)
      : path_(path), setting_(setting), file_(open_to_read(path)) {}

  std::vector<NamedColumn> columns() {
    const std::string& dataset = setting_.at("dataset").text();
    if (!dataset.empty() && is_dataset(dataset)) return columns_of(dataset);
    const std::string group = dataset.empty() ? "" : dataset + "/";
    const Value& column = setting_.at("column");
    std::vector<Value> wanted = column.is_array() ? column.items() : std::vector{column};
    wanted.push_back(setting_.at("coordinate"));
    const std::string first = group + wanted[0].text();
    // A file with one table needs no name for it.
    if (const std::vector<std::string> all = datasets();
        dataset.empty() && all.size() == 1 && !is_dataset(first))
      return columns_of(all[0]);
    std::vector<NamedColumn> found;
    for (const Value& name : wanted) {
      if (!name.is_text())
        refuse_table("a column by number needs the key dataset; the datasets are " + listed());
      const std::string beside = first.substr(0, first.rfind('/') + 1) + name.text();
      std::string where = is_dataset(beside) && !found.empty() ? beside : group + name.text();
      if (!is_dataset(where) && !found.empty()) where = name.text();
      if (!is_dataset(where))
        refuse_table("there is no dataset '" + abbreviated(group + name.text()) +
                     "'; the datasets are " + listed());
      std::vector<NamedColumn> own = columns_of(where);
      if (own.size() != 1)
        refuse_table("'" + where + "' has " + counted(own.size(), "column") +
                     "; name it with the key dataset, and give column and coordinate");
      if (!found.empty() && own[0].real.size() != found[0].real.size())
        refuse_table("'" + where + "' has " + counted(own[0].real.size(), "number") + ", but '" +
                     first + "' has " + std::to_string(found[0].real.size()));
      found.push_back(std::move(own[0]));
      found.back().name = name.text();
    }
    return found;
  }

 private:
  [[noreturn]] void refuse_table(const std::string& message) const {
    refuse(setting_.origin, path_.string() + ": " + message);
  }

  [[nodiscard]] bool is_dataset(const std::string& name) const {
    const hid_t id = H5Dopen2(file_, name.c_str(), H5P_DEFAULT);
    return id >= 0 && H5Dclose(id) >= 0;
  }

  [[nodiscard]] std::vector<std::string> datasets() const {
    std::vector<std::string> names = links_in(file_, true);
    std::erase_if(names, [&](const std::string& name) { return !is_dataset(name); });
    return names;
  }
  [[nodiscard]] std::string listed() const { return abbreviated(join(datasets()), 200); }

  /// A list is one column, a matrix has them along its shorter side, and records have their
  /// members.
  std::vector<NamedColumn> columns_of(const std::string& name) {
    const Handle array(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
    std::vector<std::size_t> shape = shape_of(array);
    std::erase(shape, 1);
    shape.resize(std::max<std::size_t>(shape.size(), 2), 1);
    const double count = static_cast<double>(shape[0]) * static_cast<double>(shape[1]);
    if (shape.size() > 2 || count == 0 || count > most_numbers)
      refuse_table("'" + name + "' must be a list or a matrix of up to " + brief(most_numbers) +
                   " numbers");
    std::vector<NamedColumn> members = members_of(array, name, shape[0] * shape[1]);
    if (shape[1] == 1) return members;
    if (members.size() > 1)
      refuse_table("'" + name + "' is a matrix of records; expected a list of them");
    const std::vector<std::string> legend = text_attribute(array, "Legend");
    const bool in_rows = shape[0] < shape[1] && legend.size() != shape[1];
    std::vector<NamedColumn> found(shape[in_rows ? 0 : 1]);
    for (std::size_t k = 0; k < members[0].real.size(); ++k) {
      NamedColumn& column = found[in_rows ? k / shape[1] : k % shape[1]];
      column.real.push_back(members[0].real[k]);
      if (!members[0].imaginary.empty()) column.imaginary.push_back(members[0].imaginary[k]);
    }
    for (std::size_t k = 0; legend.size() == found.size() && k < found.size(); ++k)
      found[k].name = legend[k];
    return found;
  }

  /// None if the attribute is missing.
  [[nodiscard]] std::vector<double> numbers_in(const Handle& array, const std::string& name,
                                               const char* key, hssize_t most) const {
    if (H5Aexists(array, key) <= 0) return {};
    const Handle attribute(H5Aopen(array, key, H5P_DEFAULT));
    const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
    if (!is_numeric(H5Tget_class(Handle(H5Aget_type(attribute)))) || count < 1 || count > most)
      refuse_table("the attribute " + std::string(key) + " of '" + name + "' must be a number");
    std::vector<double> numbers(count);
    checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.data()));
    return numbers;
  }

  /// As netCDF's conventions say. What is missing becomes NaN, which is refused if it is needed.
  [[nodiscard]] std::vector<double> unpacked(std::vector<double> values, const Handle& array,
                                             const std::string& name) const {
    constexpr double default_fill = 9.969209968386869e36;
    constexpr hssize_t most_marks = 100;
    std::vector<double> missing = numbers_in(array, name, "missing_value", most_marks);
    const std::vector<double> fill = numbers_in(array, name, "_FillValue", 1);
    missing.push_back(fill.empty() ? default_fill : fill[0]);
    const std::vector<double> scale = numbers_in(array, name, "scale_factor", 1);
    const std::vector<double> offset = numbers_in(array, name, "add_offset", 1);
    const Handle type(H5Dget_type(array));
    const std::size_t bytes = H5Tget_size(type);
    const bool is_integer = H5Tget_class(type) == H5T_INTEGER;
    if (!is_integer && bytes == sizeof(float)) {
      for (double& mark : missing) mark = static_cast<float>(mark);
    }
    const bool is_unsigned =
        is_integer && lower_case(join(text_attribute(array, "_Unsigned"))) == "true";
    for (double& value : values) {
      if (std::ranges::count(missing, value) > 0) value = std::nan("");
      if (is_unsigned && value < 0) value += std::ldexp(1.0, 8 * static_cast<int>(bytes));
      if (!scale.empty()) value *= scale[0];
      if (!offset.empty()) value += offset[0];
    }
    return values;
  }

  std::vector<NamedColumn> members_of(const Handle& array, const std::string& name,
                                      std::size_t count) {
    const Handle type(H5Dget_type(array));
    const auto read = [&](hid_t as) {
      std::vector<double> values(count);
      checked(H5Dread(array, as, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
      return values;
    };
    if (is_numeric(H5Tget_class(type)))
      return {{"", unpacked(read(H5T_NATIVE_DOUBLE), array, name)}};
    for (const char* key : {"scale_factor", "add_offset"}) {
      if (H5Aexists(array, key) > 0)
        refuse_table("'" + name + "' has the attribute " + key +
                     ", which is read only for plain numbers");
    }
    std::vector<NamedColumn> members;
    const unsigned total = H5Tget_class(type) == H5T_COMPOUND ? checked(H5Tget_nmembers(type)) : 0;
    for (unsigned k = 0; k < total; ++k) {
      if (!is_numeric(H5Tget_member_class(type, k))) continue;
      const Handle one(H5Tcreate(H5T_COMPOUND, sizeof(double)));
      checked(H5Tinsert(one, member_name(type, k).c_str(), 0, H5T_NATIVE_DOUBLE));
      members.push_back({member_name(type, k), read(one)});
    }
    if (members.empty()) refuse_table("'" + name + "' holds no numbers");
    // h5py and MATLAB store a complex number as a record of two.
    const std::string both =
        members.size() == 2 ? lower_case(members[0].name + " " + members[1].name) : "";
    if (both != "r i" && both != "re im" && both != "real imag") return members;
    return {{"", std::move(members[0].real), std::move(members[1].real)}};
  }

  const std::filesystem::path& path_;
  const Value& setting_;
  Handle file_;
};

}  // namespace

std::optional<std::string> table_as_text(const std::filesystem::path& path, const Value& setting) {
  // A pipe can be read only once.
  if (std::error_code missing; !is_regular_file(path, missing)) return {};
  try {
    const Session session;
    if (H5Fis_hdf5(path.c_str()) <= 0) return {};
    return as_csv(TableFile(path, setting).columns());
  } catch (const Failure& failure) {
    note_damaged_file();
    refuse(setting.origin, path.string() + " cannot be read (" + failure.what() + ")");
  }
}

}  // namespace spinfinity::hdf5
