"""A study on the workers of a Dask cluster.

All travels as bytes. So Dask cannot take a parameter for a task of its own, and what cannot be pickled fails one row.
"""

import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import cloudpickle
import distributed

from dovela._client import Client
from dovela._errors import Cancelled, Error
from dovela._rows import Outcome, Plan, SharedServer

_Parameters = TypeVar("_Parameters")
_Value = TypeVar("_Value")

#: A study whose script was killed cannot stop its servers, so each stops after these seconds with no row.
IDLE_TIME = 60.0


def outcomes(
    dask: distributed.Client,
    plan: Plan[_Parameters, _Value],
    server: Callable[[], Client],
    rows: Sequence[_Parameters],
) -> list[Outcome[_Parameters, _Value]]:
    study = uuid.uuid4().hex
    task = partial(_row, study, cloudpickle.dumps((plan, server)))
    try:
        found = _gather(dask, task, rows)
        # Dask blames every task that a dying worker held. Run alone, only the guilty one fails again.
        for index, row in enumerate(rows):
            if isinstance(found[index].error, distributed.KilledWorker):
                (found[index],) = _gather(dask, task, [row])
        return found
    finally:
        # A worker that is out of reach stops its server when it ends, or is idle.
        with suppress(Exception):
            dask.run(_end, study, on_error="ignore")


def _gather(
    dask: distributed.Client, task: Callable[[bytes], bytes], rows: Sequence[_Parameters]
) -> list[Outcome[_Parameters, Any]]:
    futures = dask.map(task, [cloudpickle.dumps(row) for row in rows], key="dovela-study", pure=False)
    places = {future.key: index for index, future in enumerate(futures)}
    found: dict[int, Outcome[_Parameters, Any]] = {}
    try:
        # Each is fetched as it ends, so that the loss of its worker does not lose it.
        for future in distributed.as_completed(futures, loop=dask.loop):
            index = places[future.key]
            try:
                found[index] = replace(cloudpickle.loads(future.result()), parameters=rows[index])
            except Exception as error:
                found[index] = Outcome(parameters=rows[index], error=error)
            future.release()
    finally:
        # A traceback would hold them, and Dask would go on with a study that was interrupted.
        for future in futures:
            future.release()
    return [found[index] for index in range(len(rows))]


class _Lease:
    """The server of one study in this worker."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._server: SharedServer | None = None
        self._timer: threading.Timer | None = None
        self._users = 0
        self._has_ended = False

    @contextmanager
    def server(self, start: Callable[[], Client]) -> Iterator[SharedServer]:
        with self._lock:
            if self._has_ended:
                raise Cancelled("the study has ended")
            self._set_timer(None)
            self._users += 1
            server = self._server = self._server or SharedServer(start)
        try:
            yield server
        finally:
            with self._lock:
                self._users -= 1
                if not self._users and not self._has_ended:
                    self._set_timer(threading.Timer(IDLE_TIME, self._rest))

    def end(self) -> None:
        with self._lock:
            self._has_ended = True
            self._set_timer(None)
            self._stop()

    def _rest(self) -> None:
        with self._lock:
            if not self._users:
                self._stop()

    def _stop(self) -> None:
        if self._server is not None:
            self._server.close()
            self._server = None

    def _set_timer(self, timer: threading.Timer | None) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = timer
        if timer is not None:
            timer.daemon = True
            timer.start()


#: By study. One that has ended stays, so that a row which was already on its way starts no server.
_leases: dict[str, _Lease] = {}


def _row(study: str, work: bytes, parameters: bytes) -> bytes:
    plan, start = cloudpickle.loads(work)
    with _leases.setdefault(study, _Lease()).server(start) as server:
        outcome = replace(plan.outcome(cloudpickle.loads(parameters), server), parameters=None)
    try:
        packed: bytes = cloudpickle.dumps(outcome)
        if outcome.error is not None:
            # Many an exception can be pickled and not unpickled.
            cloudpickle.loads(packed)
    except Exception as fault:
        what = f"what `keep` returned cannot be pickled: {fault}" if outcome.error is None else repr(outcome.error)
        packed = cloudpickle.dumps(replace(outcome, error=Error(what, outcome.diagnostics), _value=None))
    return packed


def _end(study: str) -> None:
    _leases.setdefault(study, _Lease()).end()
