#include "output/results/hdf5_writer.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "foundation/support/error.hpp"
#include "foundation/support/text.hpp"
#include "output/results/hdf5_library.hpp"

// It needs hdf5.h before it.
#include <H5DSpublic.h>

namespace spinfinity::hdf5 {
namespace {

using Extent = std::vector<hsize_t>;

Handle space_of(const Extent& extent) {
  return Handle(extent.empty()
                    ? H5Screate(H5S_SCALAR)
                    : H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
}

/// Without time stamps, equal runs give equal files.
Handle creation_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(properties, false));
  if (kind != H5P_DATASET_CREATE) {
    checked(H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  }
  return properties;
}

/// By default the library clears a megabyte for each array of labels that it converts.
Handle transfer_properties() {
  Handle properties(H5Pcreate(H5P_DATASET_XFER));
  checked(H5Pset_buffer(properties, 4096, nullptr, nullptr));
  return properties;
}

void put_attribute(hid_t owner, const std::string& name, hid_t type, const Extent& extent,
                   const void* data) {
  const Handle attribute(
      H5Acreate2(owner, name.c_str(), type, space_of(extent), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, data));
}

void put_text(hid_t owner, const std::string& name, const std::string& text) {
  const char* const start = text.c_str();
  put_attribute(owner, name, text_type(H5T_VARIABLE), {}, static_cast<const void*>(&start));
}

std::vector<const char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers(texts.size());
  std::transform(texts.begin(), texts.end(), pointers.begin(), std::mem_fn(&std::string::c_str));
  return pointers;
}

class Group final : public GroupWriter {
 public:
  explicit Group(hid_t id) : id_(id) {}

  void attribute(const std::string& name, const std::string& text) override {
    put_text(id_, name, text);
  }
  void attribute(const std::string& name, long number) override {
    put_attribute(id_, name, H5T_NATIVE_LONG, {}, &number);
  }

  void group(const std::string& name, const std::function<void(GroupWriter&)>& fill) override {
    const Handle id(H5Gcreate2(id_, name.c_str(), H5P_DEFAULT,
                               creation_properties(H5P_GROUP_CREATE), H5P_DEFAULT));
    Group child(id);
    fill(child);
  }

  void dataset(const Dataset& dataset) override {
    for (const Dimension& dimension : dataset.dimensions) add_scale(dimension, dataset.coordinates);
    std::vector<std::string> others;
    for (const Variable& coordinate : dataset.coordinates) {
      if (scales_.contains(coordinate.name)) continue;
      add_numbers(coordinate);
      others.push_back(coordinate.name);
    }
    for (const Variable& variable : dataset.variables) {
      const Handle array = add_numbers(variable);
      if (!others.empty()) put_text(array, "coordinates", join(others, " "));
    }
  }

  void numbers(const Variable& variable) override {
    add_checksum(add_numbers(variable), variable.values.data(),
                 variable.values.size() * sizeof(double));
  }

  void texts(const std::string& name, const std::vector<std::string>& dimensions,
             std::span<const std::string> texts) override {
    std::size_t width = 1;
    for (const std::string& text : texts) width = std::max(width, text.size());
    std::string bytes(width * texts.size(), '\0');
    for (std::size_t i = 0; i < texts.size(); ++i) texts[i].copy(&bytes[i * width], width);
    std::vector<std::string> with_width = dimensions;
    add_scale({with_width.emplace_back(name + "_byte"), width}, {});
    const Handle array = add_over(name, with_width, text_type(1), bytes.data(), bytes.size());
    put_text(array, "_Encoding", "utf-8");
    add_checksum(array, bytes.data(), bytes.size());
  }

  void table(const std::string& name, const std::vector<std::string>& columns,
             std::span<const double> values) override {
    const std::size_t rows = values.size() / std::max<std::size_t>(columns.size(), 1);
    const Handle array = add_array(name, {rows, columns.size()}, H5T_NATIVE_DOUBLE, values.data());
    put_attribute(array, "Legend", text_type(H5T_VARIABLE), {columns.size()},
                  static_cast<const void*>(pointers_to(columns).data()));
  }

 private:
  struct Scale {
    Handle array;
    hsize_t size;
  };

  /// With no data, the array takes no room.
  Handle add_array(const std::string& name, const Extent& extent, hid_t type, const void* data) {
    Handle array(H5Dcreate2(id_, name.c_str(), type, space_of(extent), H5P_DEFAULT,
                            array_properties_, H5P_DEFAULT));
    if (data != nullptr) checked(H5Dwrite(array, type, H5S_ALL, H5S_ALL, transfer_, data));
    return array;
  }

  Handle add_over(const std::string& name, const std::vector<std::string>& dimensions, hid_t type,
                  const void* data, std::size_t count) {
    Extent extent;
    for (const std::string& dimension : dimensions) extent.push_back(scales_.at(dimension).size);
    if (element_count({extent.begin(), extent.end()}) != count) {
      throw Failure("the array " + name + " does not fill its dimensions");
    }
    Handle array = add_array(name, extent, type, data);
    for (unsigned axis = 0; axis < dimensions.size(); ++axis) {
      checked(H5DSattach_scale(array, scales_.at(dimensions[axis]).array, axis));
    }
    return array;
  }

  Handle add_numbers(const Variable& variable) {
    return add_over(variable.name, variable.dimensions, H5T_NATIVE_DOUBLE, variable.values.data(),
                    variable.values.size());
  }

  static void add_checksum(const Handle& array, const void* bytes, std::size_t count) {
    const long sum = checksum(bytes, count);
    put_attribute(array, checksum_attribute, H5T_NATIVE_LONG, {}, &sum);
  }

  void add_scale(const Dimension& dimension, const std::vector<Variable>& coordinates) {
    const auto index = std::find_if(coordinates.begin(), coordinates.end(),
                                    [&](const Variable& c) { return c.name == dimension.name; });
    const bool indexed = index != coordinates.end();
    const bool labelled = !dimension.labels.empty();
    Handle array = labelled
                       ? add_array(dimension.name, {dimension.size}, text_type(H5T_VARIABLE),
                                   static_cast<const void*>(pointers_to(dimension.labels).data()))
                       : add_array(dimension.name, {dimension.size}, H5T_NATIVE_DOUBLE,
                                   indexed ? index->values.data() : nullptr);
    // These are netCDF's words for a dimension that has no values.
    const std::string bare =
        "This is a netCDF dimension but not a netCDF variable. " + std::to_string(dimension.size);
    checked(H5DSset_scale(array, (indexed || labelled ? dimension.name : bare).c_str()));
    scales_.emplace(dimension.name, Scale{std::move(array), dimension.size});
  }

  hid_t id_;
  Handle array_properties_ = creation_properties(H5P_DATASET_CREATE);
  Handle transfer_ = transfer_properties();
  std::map<std::string, Scale> scales_;
};

/// The memory in which the library builds a file. It outlives the file, which saves a copy.
class Image {
 public:
  Image() = default;
  ~Image() { std::free(bytes_); }
  Image(const Image&) = delete;
  Image& operator=(const Image&) = delete;

  void build(const std::function<void(GroupWriter&)>& fill) {
    const Session session;
    // The library first tries to read a file of this name, and none can have it. The number keeps
    // it apart from an earlier image that failed to close.
    static long count = 0;
    const std::string name = "/dev/null/image-" + std::to_string(++count);
    Handle file(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, creation_properties(H5P_FILE_CREATE),
                          access_properties()));
    {
      Group root(file);
      fill(root);
    }
    checked(H5Fflush(file, H5F_SCOPE_LOCAL));
    size_ = static_cast<std::size_t>(checked(H5Fget_file_image(file, nullptr, 0)));
    file.close();
  }

  [[nodiscard]] std::string_view bytes() const {
    return {static_cast<const char*>(bytes_), std::min(size_, capacity_)};
  }

 private:
  Handle access_properties() {
    constexpr std::size_t growth_bytes = 64U << 10U;
    Handle properties(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_fapl_core(properties, growth_bytes, false));
    // The records of version 1.8 have checksums, and every library since reads them.
    checked(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18));
    // With no room set aside, the file's size is final before it closes.
    checked(H5Pset_meta_block_size(properties, 0));
    checked(H5Pset_small_data_block_size(properties, 0));
    H5FD_file_image_callbacks_t callbacks{};
    callbacks.image_realloc = resize;
    callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
    callbacks.udata_copy = [](void* image) { return image; };
    callbacks.udata_free = [](void*) -> herr_t { return 0; };
    callbacks.udata = this;
    checked(H5Pset_file_image_callbacks(properties, &callbacks));
    return properties;
  }

  static void* resize(void* bytes, std::size_t size, H5FD_file_image_op_t /*why*/, void* owner) {
    // A large image cannot reuse the small blocks that have been freed, so they go to the system.
    constexpr std::size_t large = std::size_t{8} << 20U;
    if (size / large > static_cast<Image*>(owner)->capacity_ / large) malloc_trim(0);
    void* const resized = std::realloc(bytes, size);
    if (resized != nullptr) {
      static_cast<Image*>(owner)->bytes_ = resized;
      static_cast<Image*>(owner)->capacity_ = size;
    }
    return resized;
  }

  void* bytes_ = nullptr;
  std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace

void build_file(const std::function<void(GroupWriter&)>& fill,
                const std::function<void(std::string_view)>& store) {
  Image image;
  try {
    image.build(fill);
  } catch (const Failure& failure) {
    throw Error(Status::system, std::string("cannot build an HDF5 file: ") + failure.what());
  }
  store(image.bytes());
}

}  // namespace spinfinity::hdf5
