import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    """A Dask scheduler with two worker processes, all on loopback."""
    import dask
    from distributed import LocalCluster

    # The nanny still kills a worker that nears its limit. Pausing or spilling would hide growth.
    settings = {f"distributed.worker.memory.{name}": False for name in ("pause", "spill", "target")}
    # On a loaded machine, the cluster would give up on a killed worker before it has restarted.
    settings["distributed.deploy.lost-worker-timeout"] = "10 minutes"
    with dask.config.set(settings), LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, memory_limit="320MiB",
            host="127.0.0.1", dashboard_address=None,
            local_directory=tmp_path_factory.mktemp("dask")) as running:
        yield running
