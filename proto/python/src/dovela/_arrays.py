"""Values by node and along members, as NumPy arrays."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from dovela.v1 import results_pb2

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]


def vector(values: Iterable[float]) -> Array:
    return np.fromiter(values, np.float64)


def joined(parts: Iterable[Iterable[float]]) -> Array:
    return vector(chain.from_iterable(parts))


def matrix(rows: Sequence[Sequence[float]], columns: int) -> Array:
    """Keeps its columns even with no rows."""
    return joined(rows).reshape(len(rows), columns)


class NodeValues(Mapping[str, Array]):
    """A row for each node. `array` holds them all, in the order of `nodes`."""

    def __init__(self, rows: Sequence[tuple[str, Sequence[float]]], columns: int = 6) -> None:
        self.nodes: tuple[str, ...] = tuple(node for node, _ in rows)
        self.array: Array = matrix([values for _, values in rows], columns)
        self._rows = {node: row for row, node in enumerate(self.nodes)}

    def __getitem__(self, node: str) -> Array:
        return self.array[self._rows[node], :]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<NodeValues of {len(self)} nodes>"


def node_values(messages: Iterable[results_pb2.NodeValues]) -> NodeValues:
    return NodeValues([(message.node, message.values) for message in messages])


class MemberValues(Mapping[str, Array]):
    """An array for each quantity, such as `my`, with a value for each station in `x`."""

    _QUANTITIES = tuple(
        own.name for own in results_pb2.MemberResult.DESCRIPTOR.fields if own.name not in ("member", "x")
    )

    # Arrays are made on demand, since a large run has millions and a script reads few.
    def __init__(self, parts: Sequence[results_pb2.MemberResult]) -> None:
        self._parts = parts

    @property
    def x(self) -> Array:
        return joined(part.x for part in self._parts)

    def __getitem__(self, quantity: str) -> Array:
        if quantity not in self._QUANTITIES or not getattr(self._parts[0], quantity):
            raise KeyError(f"member {self._parts[0].member} has no {quantity!r}; it has {', '.join(self)}")
        return joined(getattr(part, quantity) for part in self._parts)

    def __iter__(self) -> Iterator[str]:
        return (quantity for quantity in self._QUANTITIES if getattr(self._parts[0], quantity))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<MemberValues of {self._parts[0].member}: {', '.join(self)}>"
