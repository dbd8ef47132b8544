"""hufflane.safetensors. The safetensors package is the judge."""

import json
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy as np
import pytest
import safetensors
import safetensors.numpy

import hufflane
from hufflane.safetensors import HeaderError, load_file, safe_open, save_file
from support import BLOCK, assert_same, command, field, flipped, forged_total, skewed

TENSORS = {
    **{dtype: field((7, 11), dtype) for dtype in "? u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8 c8".split()},
    "large": np.frombuffer(skewed(4 * BLOCK), "f4").reshape(256, 64, 32),
    "größe.0": np.array(2.5, "f4"),
    "empty": np.zeros((3, 0), "i2"),
}
NARROW_TYPES = {"BF16": "bfloat16", "F8_E4M3": "float8_e4m3fn", "F8_E5M2": "float8_e5m2",
                "F8_E4M3FNUZ": "float8_e4m3fnuz", "F8_E5M2FNUZ": "float8_e5m2fnuz",
                "F8_E8M0": "float8_e8m0fnu"}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.safetensors"
    safetensors.numpy.save_file(TENSORS, path, {"format": "np"})
    command("-q", path)
    return path


@pytest.fixture
def packed(plain):
    return plain.with_name(plain.name + ".hfl")


def compressed(folder, content):
    (folder / "file.hfl").write_bytes(hufflane.compress(content))
    return folder / "file.hfl"


def with_header(header, data_size=8):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    return len(text).to_bytes(8, "little") + text + bytes(data_size)


def entry(shape=(2,), offsets=(0, 8), dtype="F32"):
    return {"dtype": dtype, "shape": shape, "data_offsets": offsets}


@pytest.mark.parametrize("threads", [1, 2])
def test_load_file(plain, packed, threads):
    ours, theirs = load_file(packed, threads=threads), safetensors.numpy.load_file(plain)
    assert ours.keys() == theirs.keys() == TENSORS.keys()
    for name, tensor in ours.items():
        assert_same(tensor, theirs[name])
        assert tensor.flags.writeable and tensor.flags.aligned


def test_safe_open(plain, packed):
    with safe_open(packed, framework="np") as ours, safetensors.safe_open(plain, "np") as theirs:
        assert ours.keys() == theirs.keys()
        assert ours.offset_keys() == theirs.offset_keys()
        assert ours.metadata() == theirs.metadata() == {"format": "np"}
        names = 5 * ours.keys()
        with ThreadPoolExecutor(4) as pool:
            for name, tensor in zip(names, pool.map(ours.get_tensor, names)):
                assert_same(tensor, theirs.get_tensor(name))
                assert ours.get_slice(name).get_shape() == theirs.get_slice(name).get_shape()
                assert ours.get_slice(name).get_dtype() == theirs.get_slice(name).get_dtype()
        assert_same(ours.get_slice("large")[3:90, 2:5], theirs.get_slice("large")[3:90, 2:5])
        with pytest.raises(KeyError, match="absent"):
            ours.get_tensor("absent")
    with pytest.raises(ValueError, match="closed"):
        ours.get_tensor("f4")
    for options in {"framework": "tf"}, {"device": "cuda"}:
        with pytest.raises(ValueError):
            safe_open(packed, **options)


@pytest.mark.parametrize("index", [
    np.s_[:], np.s_[5], np.s_[-1, 3], np.s_[1, 2, 3], np.s_[10:200:7, ::2], np.s_[200:10:-9],
    np.s_[9:9], np.s_[250:999], np.s_[..., 4], np.s_[:, 1], np.s_[None, 3], np.s_[[4, 2]], ()],
    ids=str)
def test_slices_index_as_numpy_does(packed, index):
    large = safe_open(packed).get_slice("large")
    assert_same(large[index], TENSORS["large"][index])
    with pytest.raises(IndexError):
        large[256]


@pytest.mark.parametrize("code, name", NARROW_TYPES.items())
def test_bfloat16_and_float8(tmp_path, code, name):
    tensor = field((7, 11)).astype(getattr(ml_dtypes, name))
    content = safetensors.numpy.save({"t": tensor})
    assert safetensors.deserialize(content)[0][1]["dtype"] == code
    assert_same(load_file(compressed(tmp_path, content))["t"], tensor)


def test_a_packed_type_leaves_the_others_readable(tmp_path):
    header = {"four": entry([8], [0, 4], "F4"), "t": entry([1], [4, 8])}
    with safe_open(compressed(tmp_path, with_header(header))) as file:
        assert file.get_tensor("t") == [0] and file.metadata() is None
        with pytest.raises(TypeError, match="packed type F4"):
            file.get_tensor("four")


def test_only_the_blocks_of_a_tensor_are_read(packed, tmp_path):
    frame = packed.read_bytes()
    (tmp_path / "damaged").write_bytes(flipped(frame, len(frame) * 5 // 8))
    with safe_open(tmp_path / "damaged") as file:
        for name in "f8", "u1":
            assert_same(file.get_tensor(name), TENSORS[name])
        assert_same(file.get_slice("large")[:100], TENSORS["large"][:100])
        with pytest.raises(hufflane.DataError, match="checksum"):
            file.get_tensor("large")


def test_a_file_that_is_no_sound_frame(plain, packed, tmp_path):
    for content, cause in [(plain.read_bytes(), "not in hufflane format"), (b"", "truncated"),
                           (packed.read_bytes()[:-1], "truncated"),
                           (forged_total(1 << 50), "corrupt")]:
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(hufflane.Error, match=cause):
            safe_open(tmp_path / "bad")


@pytest.mark.parametrize("content, cause", [
    (b"1234567", "only 7 bytes"),
    (b"\xff" * 8 + b"{}", "claims 18446744073709551615 bytes"),
    (with_header({}, 0)[:-1], "claims 2 bytes"),
    (with_header(b"{\xff}"), "not valid JSON"),
    (with_header(b"[" * 100_000), "not valid JSON"),
    (with_header([]), "not a JSON object"),
    (with_header({"__metadata__": {"a": 1}, "t": entry()}), "__metadata__"),
    (with_header({"t": 5}), "'t': its entry needs"),
    (with_header({"t": {"dtype": "F32", "shape": [2]}}), "'t': its entry needs"),
    (with_header({"t": entry(dtype="F31")}), "unknown dtype 'F31'"),
    (with_header({"t": entry(dtype=[])}), "unknown dtype"),
    (with_header({"t": entry([-1, -2])}), "shape is not"),
    (with_header({"t": entry([2.0])}), "shape is not"),
    (with_header({"t": entry([True, 2])}), "shape is not"),
    (with_header({"t": entry([1 << 62, 1 << 62, 0], [0, 0])}, 0), "too large"),
    (with_header({"t": entry([3])}), "does not fill the 8 bytes"),
    (with_header({"t": entry([17], dtype="F4")}), "does not fill"),
    (with_header({"t": entry(offsets=[8, 0])}), "not a start and an end"),
    (with_header({"t": entry(offsets=[-8, 0])}), "not a start and an end"),
    (with_header({"t": entry(offsets=[0, 8, 8])}), "not a start and an end"),
    (with_header({"t": entry([1 << 50], [0, 1 << 52])}), "past the end"),
    (with_header({"t": entry()}, 7), "ends 1 bytes past the end"),
    (with_header({"t": entry()}, 9), "last 1 bytes belong to no tensor"),
    (with_header({"t": entry(offsets=[4, 12])}, 12), "'t' leaves a gap"),
    (with_header({"s": entry(), "t": entry(offsets=[4, 12])}, 12), "'t' overlaps"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_header_that_lies(tmp_path, content, cause):
    with pytest.raises(safetensors.SafetensorError):
        safetensors.deserialize(content)
    with pytest.raises(HeaderError, match=cause) as caught:
        safe_open(compressed(tmp_path, content))
    assert isinstance(caught.value, hufflane.Error)


def test_a_repeated_name_is_refused(tmp_path):
    member = b'"t":' + json.dumps(entry()).encode()
    with pytest.raises(HeaderError, match="'t' appears twice"):
        load_file(compressed(tmp_path, with_header(b"{%s,%s}" % (member, member))))


def test_no_device_is_the_cpu(packed):
    assert_same(safe_open(filename=packed, framework="np", device=None).get_tensor("f4"),
                TENSORS["f4"])


@pytest.mark.parametrize("metadata", [None, {"größe": "a\n"}])
def test_save_file_holds_what_safetensors_writes(tmp_path, metadata):
    tensors = TENSORS | {code: field((3, 5)).astype(getattr(ml_dtypes, name))
                         for code, name in NARROW_TYPES.items()}
    save_file(tensors, tmp_path / "model.hfl", metadata)
    assert command("-dc", tmp_path / "model.hfl") == safetensors.numpy.save(tensors, metadata)
    for name, tensor in load_file(tmp_path / "model.hfl").items():
        assert_same(tensor, tensors[name])


def test_save_file_hints_each_tensor(tmp_path):
    tensors = {"a": field((60, 3001), "i2"), "b": field((90, 2001), "f4").T,
               "c": field((70, 999), ">i4")}
    save_file(tensors, tmp_path / "model.hfl", level=3)
    tensors["c"] = tensors["c"].astype("<i4")
    for name, tensor in load_file(tmp_path / "model.hfl").items():
        assert_same(tensor, tensors[name])
        assert hufflane.compress(tensor, level=3) in (tmp_path / "model.hfl").read_bytes()


@pytest.mark.parametrize("tensors, metadata, cause", [
    ({"t": np.zeros(2, "c16")}, None, "'t': safetensors has no type for complex128"),
    ({"t": np.ma.masked_all(2)}, None, "'t': a masked array"),
    ({"__metadata__": np.zeros(2)}, None, "cannot be the name"),
    ({}, {"step": 1}, "strings to strings")], ids=lambda _: "")
def test_save_file_refuses_before_it_writes(tmp_path, tensors, metadata, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        save_file(tensors, tmp_path / "model.hfl", metadata)
    assert not (tmp_path / "model.hfl").exists()


@pytest.fixture
def index(tmp_path):
    """The index of a checkpoint whose two shards were compressed after it was written."""
    shard_of = {name: f"model-{place % 2}.safetensors" for place, name in enumerate(TENSORS)}
    for shard in set(shard_of.values()):
        tensors = {name: TENSORS[name] for name in TENSORS if shard_of[name] == shard}
        safetensors.numpy.save_file(tensors, tmp_path / shard, {"format": "np"})
        command("-q", "--rm", tmp_path / shard)
    path = tmp_path / "model.safetensors.index.json"
    path.write_text(json.dumps({"metadata": {"total_size": 1}, "weight_map": shard_of}))
    return path


def test_a_sharded_checkpoint(index):
    command("-q", index)
    for path in index, f"{index}.hfl":
        tensors = load_file(path)
        assert tensors.keys() == TENSORS.keys()
        for name, tensor in tensors.items():
            assert_same(tensor, TENSORS[name])
    with safe_open(index) as file:
        assert file.keys() == sorted(TENSORS) and file.metadata() == {"format": "np"}
        assert_same(file.get_slice("large")[7:9], TENSORS["large"][7:9])


@pytest.mark.parametrize("text, error, cause", [
    ("{", HeaderError, "not valid JSON"),
    ('{"weight_map": {"t": 1}}', HeaderError, "needs a weight_map"),
    ('{"weight_map": {"t": "../model-0.safetensors"}}', HeaderError, "outside its folder"),
    ('{"weight_map": {"t": "model-0.safetensors.hfl"}}', HeaderError, "'t' is not in model-0"),
    ('{"weight_map": {"t": "absent"}}', FileNotFoundError, "absent.hfl")], ids=lambda _: "")
def test_an_index_that_is_wrong(index, text, error, cause):
    index.write_text(text)
    with pytest.raises(error, match=cause):
        load_file(index)
