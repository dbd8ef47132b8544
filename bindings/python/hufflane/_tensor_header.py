"""The header of a safetensors file: its size as a u64, then JSON that places each tensor."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._errors import Error
from ._ranges import RangeReader

# The safetensors package refuses a larger one too.
_LARGEST_HEADER = 100_000_000
_SIZE_FIELD = 8
# What NumPy and PyTorch can describe, even of an empty tensor.
_MOST_AXES = 64
_MOST_BITS = 8 << 63


class HeaderError(Error, ValueError):
    """The content is not a safetensors file, or its header does not match its data."""

    __module__ = "hufflane.safetensors"


class TensorType(NamedTuple):
    bits: int
    # In NumPy or ml_dtypes, and in PyTorch. None for packed types, which neither can index.
    name: str | None


# In the order in which the safetensors package writes them. Wider types come first, so that every
# tensor is aligned.
TENSOR_TYPES = {
    "U64": TensorType(64, "uint64"),
    "I64": TensorType(64, "int64"),
    "F64": TensorType(64, "float64"),
    "C64": TensorType(64, "complex64"),
    "F32": TensorType(32, "float32"),
    "U32": TensorType(32, "uint32"),
    "I32": TensorType(32, "int32"),
    "BF16": TensorType(16, "bfloat16"),
    "F16": TensorType(16, "float16"),
    "U16": TensorType(16, "uint16"),
    "I16": TensorType(16, "int16"),
    "F8_E5M2FNUZ": TensorType(8, "float8_e5m2fnuz"),
    "F8_E4M3FNUZ": TensorType(8, "float8_e4m3fnuz"),
    "F8_E8M0": TensorType(8, "float8_e8m0fnu"),
    "F8_E4M3": TensorType(8, "float8_e4m3fn"),
    "F8_E5M2": TensorType(8, "float8_e5m2"),
    "I8": TensorType(8, "int8"),
    "U8": TensorType(8, "uint8"),
    "F6_E3M2": TensorType(6, None),
    "F6_E2M3": TensorType(6, None),
    "F4": TensorType(4, None),
    "BOOL": TensorType(8, "bool"),
}


@dataclass(frozen=True)
class Tensor:
    name: str
    dtype: str
    shape: tuple[int, ...]
    start: int  # in the content
    size: int


@dataclass(frozen=True)
class Header:
    tensors: dict[str, Tensor]  # in the order of their offsets
    metadata: dict[str, str] | None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"the key {key!r} appears twice")
        members[key] = value
    return members


def _read_json(content: RangeReader) -> tuple[dict[str, Any], int]:
    """Returns the header's members, and where the tensors begin."""
    if content.size < _SIZE_FIELD:
        raise HeaderError(f"not a safetensors file: it has only {content.size} bytes")
    field = bytearray(_SIZE_FIELD)
    content.read_into(0, memoryview(field))
    size = int.from_bytes(field, "little")
    most = min(content.size - _SIZE_FIELD, _LARGEST_HEADER)
    if size > most:
        raise HeaderError(f"not a safetensors file: the header claims {size} bytes, "
                          f"but can have at most {most}")
    text = bytearray(size)
    content.read_into(_SIZE_FIELD, memoryview(text))
    try:
        members = json.loads(text.decode("utf-8"), object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise HeaderError(f"the safetensors header is not valid JSON: {error}") from None
    if not isinstance(members, dict):
        raise HeaderError("the safetensors header is not a JSON object")
    return members, _SIZE_FIELD + size


def _are_counts(value: object) -> bool:
    return isinstance(value, list) and all(type(each) is int and each >= 0 for each in value)


def _parse_tensor(name: str, entry: object, data_start: int) -> Tensor:
    def fault(problem: str) -> HeaderError:
        return HeaderError(f"tensor {name!r}: {problem}")

    if not isinstance(entry, dict) or not {"dtype", "shape", "data_offsets"} <= entry.keys():
        raise fault("its entry needs dtype, shape and data_offsets")
    dtype, shape, offsets = entry["dtype"], entry["shape"], entry["data_offsets"]
    if not isinstance(dtype, str) or dtype not in TENSOR_TYPES:
        raise fault(f"unknown dtype {dtype!r}")
    if not _are_counts(shape) or len(shape) > _MOST_AXES:
        raise fault(f"its shape is not a list of up to {_MOST_AXES} lengths")
    if not _are_counts(offsets) or len(offsets) != 2 or not offsets[0] <= offsets[1] < 1 << 64:
        raise fault("its data_offsets are not a start and an end")
    bits = TENSOR_TYPES[dtype].bits
    for length in filter(None, shape):
        bits *= length
        if bits >= _MOST_BITS:
            raise fault("its shape is too large")
    size = offsets[1] - offsets[0]
    if (0 if 0 in shape else bits) != 8 * size:
        raise fault(f"{dtype} of shape {shape} does not fill the {size} bytes of its data_offsets")
    return Tensor(name, dtype, tuple(shape), data_start + offsets[0], size)


def read_header(content: RangeReader) -> Header:
    """Returns the header, once its tensors are known to cover the rest of the content exactly."""
    members, data_start = _read_json(content)
    metadata = members.pop("__metadata__", None)
    if metadata is not None and not (
            isinstance(metadata, dict) and all(type(text) is str for text in metadata.values())):
        raise HeaderError("__metadata__ must map strings to strings")
    tensors = sorted((_parse_tensor(name, entry, data_start) for name, entry in members.items()),
                     key=lambda tensor: (tensor.start, tensor.size))
    end = data_start
    for tensor in tensors:
        if tensor.start != end:
            problem = "overlaps another" if tensor.start < end else "leaves a gap before it"
            raise HeaderError(f"tensor {tensor.name!r} {problem}: it starts at offset "
                              f"{tensor.start - data_start}, not {end - data_start}")
        end += tensor.size
        if end > content.size:
            raise HeaderError(f"tensor {tensor.name!r} ends {end - content.size} bytes "
                              "past the end of the data")
    if end < content.size:
        raise HeaderError(f"the last {content.size - end} bytes belong to no tensor")
    return Header({tensor.name: tensor for tensor in tensors}, metadata)


def header_bytes(tensors: Iterable[Tensor], metadata: Mapping[str, str] | None) -> bytes:
    """Returns all that precedes the tensors, whose starts count from the header's end here."""
    members: dict[str, Any] = {} if metadata is None else {"__metadata__": dict(metadata)}
    for tensor in tensors:
        members[tensor.name] = {"dtype": tensor.dtype, "shape": tensor.shape,
                                "data_offsets": (tensor.start, tensor.start + tensor.size)}
    text = json.dumps(members, ensure_ascii=False, separators=(",", ":")).encode()
    text += b" " * (-len(text) % _SIZE_FIELD)
    if len(text) > _LARGEST_HEADER:
        raise ValueError(f"the header would have {len(text)} bytes, more than {_LARGEST_HEADER}")
    return len(text).to_bytes(_SIZE_FIELD, "little") + text
