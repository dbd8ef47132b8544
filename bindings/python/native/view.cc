#include "bindings/python/native/view.h"

#include <algorithm>
#include <cstring>
#include <type_traits>

namespace hufflane::python {
namespace {

// `size` is a size_t, or a constant that turns each copy into one move.
template <Access kAccess, class Size>
void copy_runs(uint8_t* run, Py_ssize_t stride, uint8_t* flat, size_t count, Size size) {
  for (size_t i = 0; i < count; ++i) {
    uint8_t* const strided = run + static_cast<Py_ssize_t>(i) * stride;
    if constexpr (kAccess == Access::kRead) {
      std::memcpy(flat + i * size, strided, size);
    } else {
      std::memcpy(strided, flat + i * size, size);
    }
  }
}

template <Access kAccess>
void copy_runs_of_any_size(uint8_t* run, Py_ssize_t stride, uint8_t* flat, size_t count,
                           size_t size) {
  switch (size) {
    case 1:
      return copy_runs<kAccess>(run, stride, flat, count, std::integral_constant<size_t, 1>());
    case 2:
      return copy_runs<kAccess>(run, stride, flat, count, std::integral_constant<size_t, 2>());
    case 4:
      return copy_runs<kAccess>(run, stride, flat, count, std::integral_constant<size_t, 4>());
    case 8:
      return copy_runs<kAccess>(run, stride, flat, count, std::integral_constant<size_t, 8>());
    default:
      return copy_runs<kAccess>(run, stride, flat, count, size);
  }
}

}  // namespace

// Without PyBUF_FORMAT, NumPy also exports the types that the protocol has no code for.
View::View(nanobind::handle object, Access access) {
  const int flags = access == Access::kWrite ? PyBUF_STRIDED : PyBUF_STRIDED_RO;
  if (PyObject_GetBuffer(object.ptr(), &buffer_, flags) != 0) throw nanobind::python_error();
  contiguous_ = buffer_.len == 0 || PyBuffer_IsContiguous(&buffer_, 'C') != 0;
}

std::span<uint8_t> View::bytes() const {
  if (!contiguous_) throw nanobind::value_error("compressed data must be contiguous");
  return {static_cast<uint8_t*>(buffer_.buf), size()};
}

std::span<uint8_t> View::extent() const {
  if (contiguous_) return bytes();
  auto* low = static_cast<uint8_t*>(buffer_.buf);
  uint8_t* high = low + buffer_.itemsize;
  for (int axis = 0; axis < buffer_.ndim; ++axis) {
    const Py_ssize_t reach = (buffer_.shape[axis] - 1) * buffer_.strides[axis];
    (reach < 0 ? low : high) += reach;
  }
  return {low, high};
}

StridedCursor::StridedCursor(const View& view)
    : buffer_(view.buffer()),
      inner_axis_(buffer_.ndim - 1),
      run_size_(static_cast<size_t>(buffer_.itemsize)),
      run_(static_cast<uint8_t*>(buffer_.buf)),
      left_(view.size()) {
  while (inner_axis_ > 0 && (buffer_.shape[inner_axis_] == 1 ||
                             buffer_.strides[inner_axis_] == static_cast<Py_ssize_t>(run_size_))) {
    run_size_ *= static_cast<size_t>(buffer_.shape[inner_axis_--]);
  }
}

template <Access kAccess>
void StridedCursor::copy(std::span<uint8_t> flat) {
  left_ -= flat.size();
  while (!flat.empty()) {
    size_t copied = 0;
    if (offset_in_run_ == 0 && flat.size() >= run_size_) {
      const size_t count = std::min<size_t>(flat.size() / run_size_,
                                            buffer_.shape[inner_axis_] - index_[inner_axis_]);
      copy_runs_of_any_size<kAccess>(run_, buffer_.strides[inner_axis_], flat.data(), count,
                                     run_size_);
      copied = count * run_size_;
      pass_runs(count);
    } else {
      copied = std::min(flat.size(), run_size_ - offset_in_run_);
      copy_runs<kAccess>(run_ + offset_in_run_, 0, flat.data(), 1, copied);
      offset_in_run_ = (offset_in_run_ + copied) % run_size_;
      if (offset_in_run_ == 0) pass_runs(1);
    }
    flat = flat.subspan(copied);
  }
}

template void StridedCursor::copy<Access::kRead>(std::span<uint8_t>);
template void StridedCursor::copy<Access::kWrite>(std::span<uint8_t>);

// Counts like an odometer. `count` goes at most to the end of the inner axis.
void StridedCursor::pass_runs(size_t count) {
  auto step = static_cast<Py_ssize_t>(count);
  for (int axis = inner_axis_; axis >= 0; --axis, step = 1) {
    const Py_ssize_t next = (index_[axis] + step) % buffer_.shape[axis];
    run_ += (next - index_[axis]) * buffer_.strides[axis];
    index_[axis] = next;
    if (next != 0) return;
  }
}

}  // namespace hufflane::python
