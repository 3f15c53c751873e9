#include "output/results/hdf5_library.hpp"

#include <zlib.h>

#include <atomic>
#include <cstdlib>
#include <string>

namespace spinfinity::hdf5 {
namespace {

std::mutex& library_mutex() {
  static std::mutex mutex;
  return mutex;
}

std::atomic<bool> met_damage = false;
// An object that fails to close, for want of memory, keeps its identifier but is half freed.
std::atomic<bool> has_wreck = false;

// This takes the place of the library's own clean-up, on which the files of others in this process
// depend. A damaged file can leave records that it would complain of, or trip on, so after one the
// open files are only flushed.
void close_at_exit() {
  if (has_wreck) return;
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  std::vector<hid_t> files(std::max<ssize_t>(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 0));
  if (files.empty()) return;
  if (!met_damage) {
    H5close();
    return;
  }
  files.resize(
      std::max<ssize_t>(H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_ALL, files.size(), files.data()), 0));
  for (const hid_t object : files) H5Fflush(object, H5F_SCOPE_GLOBAL);
}

}  // namespace

void fail() {
  std::string cause = "unknown error";
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  throw Failure(cause);
}

Session::Session() : lock_(library_mutex()) {
  static std::once_flag once;
  // It fails if the library has begun, and has its own clean-up already.
  std::call_once(once, [] {
    if (H5dont_atexit() >= 0) std::atexit(close_at_exit);
  });
  checked(H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_));
  checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

Session::~Session() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

int Handle::release() noexcept {
  const int code = H5Idec_ref(std::exchange(id_, -1));
  if (code < 0) has_wreck = true;
  return code;
}

std::vector<std::size_t> shape_of(const Handle& array) {
  const Handle space(H5Dget_space(array));
  std::vector<hsize_t> extent(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, extent.data(), nullptr));
  return {extent.begin(), extent.end()};
}

Handle open_to_read(const std::filesystem::path& path) {
  const Handle properties(H5Pcreate(H5P_FILE_ACCESS));
  // With the usual driver, the library would share the file with h5py in the same process, and
  // refuse settings that differ from h5py's.
  checked(H5Pset_fapl_stdio(properties));
  // We never change a file in place, so a lock would protect nothing.
  checked(H5Pset_file_locking(properties, false, true));
  return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties));
}

void note_damaged_file() { met_damage = true; }

std::vector<std::string> links_in(hid_t group, bool recursively) {
  std::vector<std::string> names;
  const auto add = [](hid_t /*parent*/, const char* name, const H5L_info_t* /*link*/,
                      void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  checked(recursively ? H5Lvisit(group, H5_INDEX_NAME, H5_ITER_INC, add, &names)
                      : H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  return names;
}

std::vector<std::string> text_attribute(hid_t owner, const std::string& name) {
  if (checked(H5Aexists(owner, name.c_str())) == 0) return {};
  const Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) return {};
  std::vector<std::string> texts(
      checked(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)))));
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(texts.size());
    checked(H5Aread(attribute, type, static_cast<void*>(pointers.data())));
    for (std::size_t k = 0; k < texts.size(); ++k) {
      texts[k] = pointers[k] != nullptr ? pointers[k] : "";
      H5free_memory(pointers[k]);
    }
    return texts;
  }
  const std::size_t width = H5Tget_size(type);
  std::string bytes(width * texts.size(), '\0');
  checked(H5Aread(attribute, type, bytes.data()));
  for (std::size_t k = 0; k < texts.size(); ++k) {
    texts[k] = bytes.substr(k * width, width);
    texts[k].resize(std::min(texts[k].find('\0'), width));
  }
  return texts;
}

Handle text_type(std::size_t width) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, width));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  if (width != H5T_VARIABLE) checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

long checksum(const void* bytes, std::size_t count) {
  return static_cast<long>(crc32_z(0, static_cast<const Bytef*>(bytes), count));
}

}  // namespace spinfinity::hdf5
