"""PyTorch's tensors. .ci/steps/torch runs these, since the package's test extra leaves it out."""

import io

import ml_dtypes
import numpy as np
import pytest

import hufflane
from hufflane.safetensors import load_file, safe_open, save_file
from support import assert_same, field, peak_allocation

torch = pytest.importorskip("torch")
NAMES = [name for name in ("bool uint8 int8 int16 int32 int64 float16 bfloat16 float32 float64 "
                           "complex64 complex128 float8_e4m3fn uint16").split()
         if hasattr(torch, name)]


def pair(name, shape=(60, 301)):
    """An array, and a tensor with the same type and bytes."""
    array = (field(shape) % 100).astype(getattr(ml_dtypes, name, name))
    tensor = torch.frombuffer(bytearray(array.tobytes()), dtype=getattr(torch, name))
    return array, tensor.reshape(shape)


def content(tensor):
    return hufflane.decompress(hufflane.compress(tensor))


@pytest.mark.parametrize("name", NAMES)
def test_a_tensor_is_coded_as_its_array(name):
    array, tensor = pair(name)
    for view in (lambda a: a, lambda a: a.T, lambda a: a[5:, ::3], lambda a: a[2, 3],
                 lambda a: a[:0]):
        frame = hufflane.compress(view(tensor))
        assert frame == hufflane.compress(view(array))
        out = view(torch.zeros_like(tensor))
        assert hufflane.decompress(frame, out=out) is out
        assert content(out) == view(array).tobytes()
    assert hufflane.compress(array.tobytes(), dtype=tensor.dtype, shape=tensor.shape) == (
        hufflane.compress(array))
    hufflane.save(file := io.BytesIO(), tensor.T)
    assert_same(hufflane.load(io.BytesIO(file.getvalue())), array.T)
    with hufflane.open(file := io.BytesIO(), "w") as writer:
        assert writer.write(tensor) == array.nbytes
    assert hufflane.decompress(file.getvalue()) == array.tobytes()


def test_parameters_and_lazy_views():
    array, tensor = pair("bfloat16")
    parameter = torch.nn.Parameter(torch.zeros_like(tensor))
    hufflane.decompress(hufflane.compress(torch.nn.Parameter(tensor)), out=parameter)
    assert torch.equal(parameter, tensor) and parameter.requires_grad
    assert content(parameter * 1) == array.tobytes()
    number = torch.tensor([1 + 2j, 3 + 4j])
    assert content(number.conj()) == np.array([1 - 2j, 3 - 4j], "c8").tobytes()
    assert content(number.conj().imag) == np.array([-2, -4], "f4").tobytes()
    assert content(torch.tensor(1.5).expand(3)) == np.full(3, 1.5, "f4").tobytes()
    for out in number.conj(), torch.zeros(1).expand(4):
        with pytest.raises(TypeError, match="conjugated|overlap"):
            hufflane.decompress(hufflane.compress(bytes(16)), out=out)


def test_nothing_is_copied():
    tensor = torch.zeros(2048, 2048, dtype=torch.bfloat16)
    assert hufflane._arrays.readable(tensor.T).ctypes.data == tensor.data_ptr()
    frame = hufflane.compress(tensor)
    assert peak_allocation(lambda: hufflane.decompress(frame, out=tensor)) < 20_000


@pytest.mark.parametrize("make, cause", [
    (lambda: torch.zeros(4, device="meta"), "on device meta"),
    (lambda: torch.eye(2).to_sparse(), "sparse"),
    (lambda: torch.quantize_per_tensor(torch.ones(4), 0.5, 0, torch.qint8), "scale")],
    ids=lambda _: "")
def test_what_has_no_plain_memory_is_refused(make, cause):
    with pytest.raises(TypeError, match=cause):
        hufflane.compress(make())


def test_safetensors(tmp_path):
    from safetensors.numpy import save

    pairs = {name: pair(name) for name in NAMES if name != "complex128"}
    pairs["scalar"] = np.array(2.5, "f4"), torch.nn.Parameter(torch.tensor(2.5))
    pairs["empty"] = np.zeros((3, 0), "i2"), torch.zeros(3, 0, dtype=torch.int16)
    pairs["tied"] = pairs["bfloat16"]
    path = tmp_path / "model.safetensors.hfl"
    save_file({name: tensor for name, (_, tensor) in pairs.items()}, path)
    assert hufflane.decompress(path.read_bytes()) == save(
        {name: array for name, (array, _) in pairs.items()})
    tensors = load_file(path, "pt", device=None)
    assert tensors.keys() == pairs.keys()
    for name, (array, tensor) in pairs.items():
        assert (tensors[name].dtype, tensors[name].shape) == (tensor.dtype, tensor.shape)
        assert content(tensors[name]) == array.tobytes()
    part = safe_open(path, "pt").get_slice("bfloat16")[2:5, 1:3]
    assert torch.equal(part, pairs["bfloat16"][1][2:5, 1:3])
    assert load_file(path, "pt", "meta")["bool"].device.type == "meta"
