// The HDF5 library's C interface, made safe: for the hdf5_* files only.
#pragma once

#include <hdf5.h>

#include <filesystem>
#include <mutex>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

namespace spinfinity::hdf5 {

/// The reader and the writer each turn this into an Error of their own.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws the library's latest error.
[[noreturn]] void fail();

template <class Code>
Code checked(Code code) {
  if (code < 0) fail();
  return code;
}

/// Hold one around every call. Most builds of the library serve one thread at a time, and all print
/// their errors unless told not to.
class Session {
 public:
  Session();
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

 private:
  std::lock_guard<std::mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// Owns any kind of identifier.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  ~Handle() {
    if (id_ >= 0) release();
  }
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&&) = delete;

  // NOLINTNEXTLINE(google-explicit-constructor): it stands in for the identifier.
  operator hid_t() const { return id_; }
  /// For a file, where closing can fail.
  void close() { checked(release()); }

 private:
  int release() noexcept;

  hid_t id_;
};

/// Opens a file, whoever else has it open.
Handle open_to_read(const std::filesystem::path& path);

/// Call it when reading has failed.
void note_damaged_file();

std::vector<std::size_t> shape_of(const Handle& array);

/// The names in a group, and with `recursively` the paths below it.
std::vector<std::string> links_in(hid_t group, bool recursively);

/// An attribute's strings; none if it is missing or holds something else.
std::vector<std::string> text_attribute(hid_t owner, const std::string& name);

/// UTF-8, padded with zeros to `width` bytes; or H5T_VARIABLE.
Handle text_type(std::size_t width);

/// The library checks its own records, but not contiguous data. Arrays that a solution is rebuilt
/// from have this attribute.
inline constexpr const char* checksum_attribute = "crc32";
long checksum(const void* bytes, std::size_t count);

}  // namespace spinfinity::hdf5
