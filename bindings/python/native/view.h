// The memory of a Python object, held in place and read or written without the interpreter lock.
#pragma once

#include <nanobind/nanobind.h>

#include <array>
#include <cstdint>
#include <span>

namespace hufflane::python {

enum class Access { kRead, kWrite };

class View {
 public:
  View(nanobind::handle object, Access access);
  ~View() { PyBuffer_Release(&buffer_); }
  View(const View&) = delete;
  View& operator=(const View&) = delete;

  [[nodiscard]] const Py_buffer& buffer() const { return buffer_; }
  [[nodiscard]] size_t size() const { return static_cast<size_t>(buffer_.len); }
  // Whether the items lie in row-major order without gaps.
  [[nodiscard]] bool contiguous() const { return contiguous_; }
  // Raises ValueError unless the view is contiguous.
  [[nodiscard]] std::span<uint8_t> bytes() const;
  // From the lowest byte to the highest, gaps included.
  [[nodiscard]] std::span<uint8_t> extent() const;

 private:
  Py_buffer buffer_{};
  bool contiguous_ = false;
};

// Walks a view that is not contiguous in row-major order, and copies it piece by piece. The axes
// that do lie without gaps make up a *run*, which is copied whole.
class StridedCursor {
 public:
  explicit StridedCursor(const View& view);

  [[nodiscard]] size_t left() const { return left_; }
  // Neither may pass the end.
  void read(std::span<uint8_t> flat) { copy<Access::kRead>(flat); }
  void write(std::span<uint8_t> flat) { copy<Access::kWrite>(flat); }

 private:
  template <Access kAccess>
  void copy(std::span<uint8_t> flat);
  void pass_runs(size_t count);

  const Py_buffer& buffer_;
  int inner_axis_;  // the fastest axis outside a run
  size_t run_size_;
  uint8_t* run_;
  size_t offset_in_run_ = 0;
  size_t left_;
  std::array<Py_ssize_t, PyBUF_MAX_NDIM> index_{};
};

}  // namespace hufflane::python
