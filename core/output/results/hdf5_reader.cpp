#include "output/results/hdf5_reader.hpp"

#include <unistd.h>

#include <cerrno>

#include "foundation/support/error.hpp"
#include "output/results/files.hpp"
#include "output/results/hdf5_library.hpp"

namespace spinfinity::hdf5 {
namespace {

std::optional<long> integer_attribute(hid_t owner, const std::string& name) {
  if (checked(H5Aexists(owner, name.c_str())) == 0) return {};
  const Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
  if (H5Tget_class(Handle(H5Aget_type(attribute))) != H5T_INTEGER ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) {
    return {};
  }
  long number = 0;
  checked(H5Aread(attribute, H5T_NATIVE_LONG, &number));
  return number;
}

class File final : public FileReader {
 public:
  explicit File(const std::filesystem::path& path) : file_(open_to_read(path)) {
    checked(H5Fget_filesize(file_, &file_bytes_));
  }

  [[nodiscard]] std::optional<long> integer(const std::string& name) const override {
    return integer_attribute(file_, name);
  }

  [[nodiscard]] bool contains(const std::string& path) const override {
    return checked(H5Lexists(file_, path.c_str(), H5P_DEFAULT)) > 0;
  }

  [[nodiscard]] std::vector<double> numbers(const std::string& path,
                                            const Shape& shape) const override {
    const Handle array(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
    std::vector<double> values(checked_count(array, path, shape, sizeof(double)));
    read(array, path, H5T_NATIVE_DOUBLE, values.data(), values.size() * sizeof(double));
    return values;
  }

  [[nodiscard]] std::vector<std::string> texts(const std::string& path,
                                               const Shape& shape) const override {
    const Handle array(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
    const Handle type(H5Dget_type(array));
    const Shape found = shape_of(array);
    if (H5Tget_class(type) != H5T_STRING || H5Tget_size(type) != 1 || found.empty()) {
      report_damage(path + " does not hold text");
    }
    Shape with_width = shape;
    const std::size_t width = with_width.emplace_back(found.back());
    std::string bytes(checked_count(array, path, with_width, 1), '\0');
    read(array, path, type, bytes.data(), bytes.size());
    std::vector<std::string> texts;
    for (std::size_t at = 0; at < bytes.size(); at += width) {
      const std::string_view padded(&bytes[at], width);
      texts.emplace_back(padded.substr(0, padded.find('\0')));
    }
    return texts;
  }

  [[nodiscard]] std::vector<std::string> names_in(const std::string& group) const override {
    return links_in(Handle(H5Gopen2(file_, group.c_str(), H5P_DEFAULT)), false);
  }

  [[nodiscard]] bool is_group(const std::string& path) const override {
    return H5Iget_type(Handle(H5Oopen(file_, path.c_str(), H5P_DEFAULT))) == H5I_GROUP;
  }

  [[nodiscard]] std::vector<std::pair<std::string, long>> integers(
      const std::string& group) const override {
    const Handle owner(H5Gopen2(file_, group.c_str(), H5P_DEFAULT));
    std::vector<std::pair<std::string, long>> found;
    const auto add = [](hid_t /*owner*/, const char* name, const H5A_info_t* /*info*/,
                        void* list) -> herr_t {
      static_cast<decltype(found)*>(list)->emplace_back(name, 0);
      return 0;
    };
    checked(H5Aiterate2(owner, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &found));
    for (auto& [name, value] : found) value = integer_attribute(owner, name).value_or(0);
    return found;
  }

  [[nodiscard]] std::vector<double> table(const std::string& path,
                                          std::vector<std::string>& columns) const override {
    const Handle array(H5Oopen(file_, path.c_str(), H5P_DEFAULT));
    columns = text_attribute(array, "Legend");
    if (columns.empty()) return {};
    const Shape shape = shape_of(array);
    std::vector<double> values(
        checked_count(array, path, {shape.empty() ? 0 : shape[0], columns.size()}, sizeof(double)));
    checked(H5Dread(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    return values;
  }

 private:
  [[nodiscard]] std::size_t checked_count(const Handle& array, const std::string& path,
                                          const Shape& shape, std::size_t element_bytes) const {
    // h5repack may have compressed the file, but deflate gains no more than this.
    constexpr double most_compression = 1100;
    auto bytes = static_cast<double>(element_bytes);
    for (const std::size_t size : shape) bytes *= static_cast<double>(size);
    if (shape_of(array) != shape || bytes == 0 ||
        bytes > most_compression * static_cast<double>(file_bytes_)) {
      report_damage(path + " has the wrong shape");
    }
    return element_count(shape);
  }

  static void read(const Handle& array, const std::string& path, hid_t type, void* target,
                   std::size_t bytes) {
    checked(H5Dread(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, target));
    if (integer_attribute(array, checksum_attribute) != checksum(target, bytes)) {
      report_damage(path + " does not match its checksum");
    }
  }

  Handle file_;
  hsize_t file_bytes_ = 0;
};

}  // namespace

void report_damage(const std::string& cause) { throw Failure(cause); }

void read_file(const std::filesystem::path& path,
               const std::function<void(const FileReader&)>& read) {
  if (access(path.c_str(), R_OK) != 0) fail_on_file("read", path, errno);
  try {
    const Session session;
    if (H5Fis_hdf5(path.c_str()) == 0) {
      refuse({}, path.string() + " is not a spinfinity result: it is " +
                     (is_empty(path) ? "empty" : "not an HDF5 file"));
    }
    read(File(path));
  } catch (const Failure& failure) {
    note_damaged_file();
    refuse({}, path.string() + " is truncated or damaged (" + failure.what() +
                   "); copy it again, or repeat the run from its run.toml");
  }
}

}  // namespace spinfinity::hdf5
