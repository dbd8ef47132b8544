"""Finds the tensors of a compressed safetensors file, or of the shards that an index file lists."""

import json
import os
from pathlib import Path
from typing import NamedTuple

from ._buffers import decompress
from ._ranges import RangeReader
from ._sources import File, MappedSource, mapped_source, source_of, using
from ._streams import position_of
from ._tensor_header import HeaderError, Tensor, read_header

_SUFFIX = ".hfl"
_LARGEST_INDEX = 100_000_000


class Checkpoint(NamedTuple):
    tensors: dict[str, Tensor]  # shard by shard, in the order of their data
    contents: dict[str, RangeReader]  # by the tensor's name
    metadata: dict[str, str] | None


def _content_of(file: File, threads: int) -> RangeReader:
    with using(file, "rb") as binary:
        origin = position_of(binary)
        # Only a mapping outlasts a file that was opened here.
        find = source_of if binary is file else mapped_source
        source = None if origin is None else find(binary, origin)
        return RangeReader(source or MappedSource(binary.read(), 0), threads)


def _open_single(file: File, threads: int) -> Checkpoint:
    content = _content_of(file, threads)
    header = read_header(content)
    return Checkpoint(header.tensors, dict.fromkeys(header.tensors, content), header.metadata)


def _read_weight_map(path: Path) -> dict[str, str]:
    text = path.read_bytes()
    if path.suffix == _SUFFIX:
        text = decompress(text, max_size=_LARGEST_INDEX)
    try:
        index = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise HeaderError(f"the index is not valid JSON: {error}") from None
    shards = index.get("weight_map") if isinstance(index, dict) else None
    if not isinstance(shards, dict) or not all(type(each) is str for each in shards.values()):
        raise HeaderError("the index needs a weight_map from tensors to the names of files")
    return shards


def _shard_path(folder: Path, name: str) -> Path:
    """An index that was written before the shards were compressed has their names of then."""
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise HeaderError(f"the index names a shard outside its folder: {name!r}")
    return folder / (name if name.endswith(_SUFFIX) else name + _SUFFIX)


def _open_sharded(index: Path, threads: int) -> Checkpoint:
    shard_of = _read_weight_map(index)
    tensors, contents, metadata = {}, {}, None
    for shard_name in sorted(set(shard_of.values())):
        shard = _open_single(_shard_path(index.parent, shard_name), threads)
        if shard.metadata is not None:
            metadata = shard.metadata | (metadata or {})
        for name, tensor in shard.tensors.items():
            if shard_of.get(name) == shard_name:
                tensors[name], contents[name] = tensor, shard.contents[name]
    for name, shard_name in shard_of.items():
        if name not in tensors:
            raise HeaderError(f"tensor {name!r} is not in {shard_name}, where the index puts it")
    return Checkpoint(tensors, contents, metadata)


def open_checkpoint(file: File, threads: int) -> Checkpoint:
    """Checks every header, and decodes no tensor."""
    if isinstance(file, (str, bytes, os.PathLike)):
        path = Path(os.fsdecode(file))
        if path.name.removesuffix(_SUFFIX).endswith(".json"):
            return _open_sharded(path, threads)
    return _open_single(file, threads)
