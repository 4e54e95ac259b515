"""Running resamples and repeats on a Dask cluster, when there is one."""

import pickle
import sys
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from solar_engine.errors import InputError
from solar_engine.runtime.joblib_private import configured_dask_client
from solar_engine.runtime.progress import current_listener
from solar_engine.runtime.threads import reported_map, serial_blas

Item = TypeVar("Item")
Result = TypeVar("Result")

_connected: list[Any] = []  # the client of `--scheduler`, which serves every thread
_shipped: dict[str, Callable[[Any], Any]] = {}  # on a worker: the tasks of running maps


def spread_map(task: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """Map `task` over `items` on the cluster, or else on threads, and report the progress.

    `task` must have no effect but its result.
    """
    client = _client()
    if client is None:
        return reported_map(task, items, threads)
    import cloudpickle

    # The task holds the data. As a plugin it reaches each worker once, and outlives any of them.
    shipment = _shipment(f"solar-{uuid.uuid4().hex}", cloudpickle.dumps(task))
    client.register_plugin(shipment)
    # Not joblib's loop, which stays in this process if the cluster has only one thread.
    calls = [client.submit(_run, shipment.name, item, pure=False) for item in items]
    try:
        results = []
        for call in calls:
            results.append(call.result())
            current_listener()(len(results) / len(items))
        return results
    finally:
        client.cancel(calls)
        client.unregister_worker_plugin(shipment.name)


@contextmanager
def connected_to(address: str | None) -> Iterator[None]:
    """Use the cluster at this scheduler's address, if one is given."""
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("A cluster needs Dask. Install Solar with its “cluster” extra.") from error
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        if not client.nthreads():
            raise InputError(f"The Dask scheduler at {address} has no workers.")
        _connected.append(client)
        try:
            yield
        finally:
            _connected.remove(client)


def _client() -> Any:
    if "distributed" not in sys.modules or _shipped:  # a worker keeps inner loops to itself
        return None
    return configured_dask_client() or next(iter(_connected), None)


def _shipment(token: str, payload: bytes) -> Any:
    from distributed import WorkerPlugin

    class Shipment(WorkerPlugin):
        name = token

        def setup(self, worker: Any) -> None:
            _receive(token, payload)

        def teardown(self, worker: Any) -> None:
            _receive(token, None)

    return Shipment()


def _receive(token: str, payload: bytes | None) -> None:
    if payload is None:
        _shipped.pop(token, None)
    else:
        _shipped[token] = pickle.loads(payload)


def _run(token: str, item: Any) -> Any:
    with serial_blas():
        return _shipped[token](item)
