"""A sweep of parameters."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar
from warnings import warn

from dovela._client import Client, start
from dovela._errors import ModelWarning
from dovela._model import ModelSource, names
from dovela._rows import Outcome, Plan, SharedServer
from dovela.results import Results

if TYPE_CHECKING:
    import distributed

_Parameters = TypeVar("_Parameters")
_Value = TypeVar("_Value")


def grid(**axes: Iterable[Any]) -> list[dict[str, Any]]:
    """Every combination of the values, with the last name changing fastest."""
    for name, values in axes.items():
        if isinstance(values, str):
            raise TypeError(f"`{name}` takes a list of values, and not one text")
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def study(
    build: Callable[[_Parameters], ModelSource],
    parameters: Iterable[_Parameters],
    keep: Callable[[Results], _Value],
    *,
    dask: distributed.Client | None = None,
    server: Callable[[], Client] = start,
    codes: str | Iterable[str] = (),
    working: str | Iterable[str] = (),
    mesh: bool = False,
) -> list[Outcome[_Parameters, _Value]]:
    """Runs `build(row)` for each row of `parameters`, and returns what `keep` takes from its results, in their order.

    Rows run here one by one, or on the workers of the Dask client `dask`. Each process that gets a row calls `server`
    for a client, which is closed when the study ends. The other options are those of `Client.run`.
    """
    plan, rows = Plan(build, keep, names(codes), names(working), mesh), list(parameters)
    if dask is None:
        shared = SharedServer(server)
        try:
            outcomes = [plan.outcome(row, shared) for row in rows]
        finally:
            shared.close()
    else:
        # Dask is an extra.
        from dovela import _dask

        outcomes = _dask.outcomes(dask, plan, server, rows)
    # Warnings issued on a worker would never be seen, and one for each row would bury the rest.
    counts = Counter(text for own in outcomes if own.error is None for text in dict.fromkeys(map(str, own.diagnostics)))
    for text, count in counts.items():
        warn(f"in {count} of {len(rows)} rows: {text}", ModelWarning, stacklevel=2)
    return outcomes
