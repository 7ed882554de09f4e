"""The outcome of a plugin's calculation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from google.protobuf import struct_pb2

from dovela._arrays import vector
from dovela._errors import diagnostic
from dovela._events import plugin_versions
from dovela.results import Diagnostic, PluginVersion
from dovela.v1 import plugin_pb2


@dataclass(frozen=True, eq=False, kw_only=True)
class Calculation:
    """`values` are in the SI `units`. A list of numbers is an array, and a record is a dict."""

    values: Mapping[str, Any]
    units: Mapping[str, str]
    steps: tuple[plugin_pb2.Step, ...]
    plots: tuple[plugin_pb2.Plot, ...]
    diagnostics: tuple[Diagnostic, ...]
    #: Of Dovela.
    version: str
    plugins: tuple[PluginVersion, ...]


def calculation(response: plugin_pb2.CalculateResponse) -> Calculation:
    return Calculation(
        values={own.name: _value(own.value) for own in response.values},
        units={own.name: own.unit for own in response.values},
        steps=tuple(response.steps),
        plots=tuple(response.plots),
        diagnostics=tuple(map(diagnostic, response.diagnostics)),
        version=response.version,
        plugins=plugin_versions(response.plugins),
    )


def _value(value: struct_pb2.Value) -> Any:
    match value.WhichOneof("kind"):
        case "struct_value":
            # Protobuf gives a map's keys in any order.
            return {key: _value(own) for key, own in sorted(value.struct_value.fields.items())}
        case "list_value":
            items = [_value(own) for own in value.list_value.values]
            return vector(items) if items and all(isinstance(item, float) for item in items) else items
        case "null_value" | None:
            return None
        case kind:
            return getattr(value, kind)
