import logging

import pytest

from rheoduct import _statistics, _sweep  # noqa: F401  (_sweep chooses the path)
from rheoduct._support.runtime import current_isa

_PATH_IN_USE = current_isa()


@pytest.fixture(scope="module")
def dask_client(tmp_path_factory):
    """Two worker processes on loopback."""
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(tmp_path_factory.mktemp("dask")),
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def path(isa):
    """Runs a test on each vector path of the sampling and the statistics."""
    _statistics.use_path(isa)
    yield
    _statistics.use_path(_PATH_IN_USE)
