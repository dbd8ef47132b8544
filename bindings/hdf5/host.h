// The HDF5 library that loaded the plugin.
//
// A process may hold several, of different versions and invisible to the dynamic linker: the wheels
// of h5py, netCDF4 and PyTables each bring their own. An identifier means something only to the one
// that made it. So the plugin links to none, and looks up its few functions in whichever calls it.
// The declarations follow the ABI that HDF5 has kept since 1.10.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::hdf5 {

using Id = int64_t;  // hid_t

inline constexpr int kMaxRank = 32;              // H5S_MAX_RANK
inline constexpr unsigned kReverseFlag = 0x100;  // H5Z_FLAG_REVERSE
inline constexpr int kBigEndianOrder = 1;        // H5T_ORDER_BE

// H5T_class_t
enum class TypeClass : int {
  kInteger = 0,
  kFloat = 1,
  kBitfield = 4,
  kCompound = 6,
  kEnum = 8,
  kArray = 10,
  kComplex = 11,
};

// H5Z_class2_t
struct FilterClass {
  int version;
  int id;
  unsigned encoder_present;
  unsigned decoder_present;
  const char* name;
  int (*can_apply)(Id creation_list, Id type, Id space);
  int (*set_local)(Id creation_list, Id type, Id space);
  size_t (*filter)(unsigned flags, size_t count, const unsigned* values, size_t size,
                   size_t* capacity, void** buffer);
};

// A function is null if the host does not export it, as in a program linked statically.
class Host {
 public:
  // The library that holds the instruction at `caller`. Good until this thread's next call of `at`.
  static const Host& at(const void* caller);

  // Whether all the functions below were found.
  [[nodiscard]] bool describes_datasets() const { return describes_datasets_; }

  // Chunks change hands, so they come from HDF5's allocator.
  [[nodiscard]] void* allocate(size_t size) const;
  void release(void* memory) const;

  // Adds to HDF5's error stack, where the application looks for the cause.
  void report(const char* message) const;

  int (*H5Pget_chunk)(Id, int, uint64_t*) = nullptr;
  int (*H5Pget_filter2)(Id, unsigned, unsigned*, size_t*, unsigned*, size_t, char*,
                        unsigned*) = nullptr;
  int (*H5Pget_filter_by_id2)(Id, int, unsigned*, size_t*, unsigned*, size_t, char*,
                              unsigned*) = nullptr;
  int (*H5Pmodify_filter)(Id, int, unsigned, size_t, const unsigned*) = nullptr;
  int (*H5Tclose)(Id) = nullptr;
  TypeClass (*H5Tget_class)(Id) = nullptr;
  int (*H5Tget_fields)(Id, size_t*, size_t*, size_t*, size_t*, size_t*) = nullptr;
  Id (*H5Tget_member_type)(Id, unsigned) = nullptr;
  int (*H5Tget_nmembers)(Id) = nullptr;
  int (*H5Tget_order)(Id) = nullptr;
  int (*H5Tget_sign)(Id) = nullptr;
  size_t (*H5Tget_size)(Id) = nullptr;
  Id (*H5Tget_super)(Id) = nullptr;

 private:
  void look_up(void* library);

  bool describes_datasets_ = false;
  bool has_allocator_ = false;
  bool has_error_stack_ = false;
  void* (*allocate_memory_)(size_t, bool) = nullptr;
  int (*free_memory_)(void*) = nullptr;
  int (*push_error_)(Id, const char*, const char*, unsigned, Id, Id, Id, const char*,
                     ...) = nullptr;
  const Id* error_class_ = nullptr;
  const Id* pipeline_error_ = nullptr;
  const Id* filter_error_ = nullptr;
};

}  // namespace hufflane::hdf5
