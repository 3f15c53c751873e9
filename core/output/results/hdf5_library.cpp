#include "output/results/hdf5_library.hpp"

#include <zlib.h>

#include <string>

namespace spinfinity::hdf5 {
namespace {

std::mutex& library_mutex() {
  static std::mutex mutex;
  return mutex;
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
  // A damaged file can leave the library with records that it complains of, or trips on, at exit.
  // We close all that we open, so nothing is lost.
  H5dont_atexit();
  checked(H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_));
  checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

Session::~Session() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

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
