"""Zarr on a real `distributed` scheduler, whose workers find the codec by its entry point."""

import os
import signal
import time

import dask.array as da
import numpy as np
import pytest
import zarr
from distributed import Client

from hufflane.numcodecs import Hufflane
from hufflane.zarr import HufflaneCodec

CHUNK = (1, 1024, 1024)  # 8 MiB


def numbered_planes(count):
    """Every plane differs, so a chunk that is lost or misplaced shows."""
    def plane(block_id=None):
        steps = np.arange(1024)
        return (np.add.outer(steps + 1, steps * steps % 251) + 7 * block_id[0])[None]

    return da.map_blocks(plane, chunks=((1,) * count, *CHUNK[1:]), meta=np.empty((0, 0, 0), "i8"))


def start_writing(client, path, source, **options):
    target = zarr.create_array(path, shape=source.shape, chunks=CHUNK, dtype="i8", **options)
    return client.compute(da.store(source, target, lock=False, compute=False))


def worker_pids(client):
    client.wait_for_workers(2, timeout=120)
    return set(client.run(os.getpid).values())


def test_an_array_several_times_the_workers_memory(cluster, tmp_path):
    source = numbered_planes(256)
    with Client(cluster) as client:
        workers = worker_pids(client)
        limits = [worker["memory_limit"] for worker in client.scheduler_info()["workers"].values()]
        assert source.nbytes > 3 * sum(limits) > 0 and os.getpid() not in workers

        client.gather(start_writing(client, tmp_path, source, compressors=HufflaneCodec()))
        assert (da.from_zarr(str(tmp_path)) == source).all().compute()
        assert worker_pids(client) == workers, "a worker ran out of memory"
    sizes = [file.stat().st_size for file in tmp_path.glob("c/*/0/0")]
    assert len(sizes) == 256 and sum(sizes) < source.nbytes / 4


@pytest.mark.parametrize("version, codec, chunks", [
    (3, HufflaneCodec(), "c/*/0/0"), (2, Hufflane(), "*.0.0")], ids=["format 3", "format 2"])
def test_a_worker_is_killed_while_writing(cluster, tmp_path, version, codec, chunks):
    source = numbered_planes(48)
    with Client(cluster) as client:
        victim = min(worker_pids(client))
        writing = start_writing(client, tmp_path, source, compressors=codec, zarr_format=version)
        deadline = time.monotonic() + 120
        while len(list(tmp_path.glob(chunks))) < 4:
            assert time.monotonic() < deadline
            time.sleep(0.005)
        os.kill(victim, signal.SIGKILL)
        assert len(list(tmp_path.glob(chunks))) < 48, "the kill came too late to matter"

        client.gather(writing)
        assert (da.from_zarr(str(tmp_path)) == source).all().compute()
        assert victim not in worker_pids(client)
