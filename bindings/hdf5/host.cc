#include "bindings/hdf5/host.h"

#include <dlfcn.h>

#include <cstdlib>

namespace hufflane::hdf5 {
namespace {

// The handle is never closed, so that what is looked up through it stays valid. The program itself
// has none by name; the default search order covers it.
void* library_at(const void* address) {
  Dl_info info{};
  if (dladdr(address, &info) == 0) return RTLD_DEFAULT;
  void* const library = dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  return library != nullptr ? library : RTLD_DEFAULT;
}

}  // namespace

const Host& Host::at(const void* caller) {
  thread_local const void* last_caller = nullptr;
  thread_local Host host;
  if (caller != last_caller) {
    host.look_up(library_at(caller));
    last_caller = caller;
  }
  return host;
}

void Host::look_up(void* library) {
  const auto find = [library]<class Pointer>(Pointer& pointer, const char* name) {
    pointer = reinterpret_cast<Pointer>(dlsym(library, name));
    return pointer != nullptr;
  };
  describes_datasets_ =
      find(H5Pget_chunk, "H5Pget_chunk") && find(H5Pget_filter2, "H5Pget_filter2") &&
      find(H5Pget_filter_by_id2, "H5Pget_filter_by_id2") &&
      find(H5Pmodify_filter, "H5Pmodify_filter") && find(H5Tclose, "H5Tclose") &&
      find(H5Tget_class, "H5Tget_class") && find(H5Tget_fields, "H5Tget_fields") &&
      find(H5Tget_member_type, "H5Tget_member_type") && find(H5Tget_nmembers, "H5Tget_nmembers") &&
      find(H5Tget_order, "H5Tget_order") && find(H5Tget_sign, "H5Tget_sign") &&
      find(H5Tget_size, "H5Tget_size") && find(H5Tget_super, "H5Tget_super");
  has_allocator_ =
      find(allocate_memory_, "H5allocate_memory") && find(free_memory_, "H5free_memory");
  has_error_stack_ = find(push_error_, "H5Epush2") && find(error_class_, "H5E_ERR_CLS_g") &&
                     find(pipeline_error_, "H5E_PLINE_g") &&
                     find(filter_error_, "H5E_CANTFILTER_g");
}

void* Host::allocate(size_t size) const {
  return has_allocator_ ? allocate_memory_(size, false) : std::malloc(size);
}

void Host::release(void* memory) const {
  if (has_allocator_) {
    free_memory_(memory);
  } else {
    std::free(memory);
  }
}

void Host::report(const char* message) const {
  constexpr Id kCurrentStack = 0;  // H5E_DEFAULT
  if (!has_error_stack_) return;
  push_error_(kCurrentStack, "libh5hufflane", "filter", 0, *error_class_, *pipeline_error_,
              *filter_error_, "hufflane: %s", message);
}

}  // namespace hufflane::hdf5
