"""A model, in any of the forms that the server takes."""

import codecs
import json
import math
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np

from dovela._errors import InputError
from dovela.results import Diagnostic
from dovela.v1 import analysis_pb2, model_pb2

StrPath = str | os.PathLike[str]

# As on the command line, a model cannot have any other kind of file read and sent.
_RECORD_EXTENSIONS = (".at2", ".csv", ".tsv", ".txt", ".dat")
# Python has no YAML parser of its own. Only a record has the key `file`; quoted text and comments are passed over.
_YAML_QUOTED = r"""  "(?:[^"\\]|\\.)*"  |  '(?:[^']|'')*'  """
_YAML_FILE = re.compile(
    rf"""(?<![^\s{{,]) (?: ["']?file["']?\s*:\s* ({_YAML_QUOTED} | [^\s\#,}}] (?:[^\r\n\#,}}]|(?<=\S)\#)*)
    | \#.* | {_YAML_QUOTED} )""",
    re.VERBOSE,
)


class Model:
    """A model and the files that go with it. It is a copy, so later changes to its source do not reach it."""

    def __init__(
        self, source: Mapping[str, Any] | model_pb2.Model, *, attachments: Mapping[str, bytes] | None = None
    ) -> None:
        """Takes a mapping in the shape of the model file, units and all, or the typed message, in SI.

        `attachments` holds the files of its records, each named as its `file` is written.
        """
        self._request = analysis_pb2.RunRequest(
            attachments=[analysis_pb2.Document(name=name, content=own) for name, own in (attachments or {}).items()]
        )
        self._has_lines = False
        if isinstance(source, model_pb2.Model):
            self._request.model.CopyFrom(source)
        elif isinstance(source, Mapping):
            self._request.document.name = "model.json"
            self._request.document.content = json.dumps(plain(source), ensure_ascii=False).encode()
        else:
            raise TypeError(f"a model is a mapping or a message, not {type(source).__name__}; Model.load reads a file")

    @classmethod
    def from_bytes(
        cls,
        name: str,
        content: bytes,
        *,
        attachments: Mapping[str, bytes] | None = None,
        length_unit: str | None = None,
        tolerance: float | None = None,
        mapping: StrPath | None = None,
    ) -> Self:
        """Takes the content of a file, whose format is given by the extension of `name`.

        The last three are for IFC, SAF and DXF: a unit in place of the file's own, the distance in metres within which
        points are one node, and a file that gives sections, materials and supports to layers and names.
        """
        model = cls(model_pb2.Model(), attachments=attachments)
        model._has_lines = True
        model._request.document.CopyFrom(analysis_pb2.Document(name=name, content=content))
        options = analysis_pb2.ImportOptions(length_unit=length_unit, tolerance=tolerance)
        if mapping is not None:
            options.mapping.CopyFrom(analysis_pb2.Document(name=Path(mapping).name, content=Path(mapping).read_bytes()))
        model._request.import_options.CopyFrom(options)
        return model

    @classmethod
    def load(
        cls,
        path: StrPath,
        *,
        attachments: Mapping[str, bytes] | None = None,
        length_unit: str | None = None,
        tolerance: float | None = None,
        mapping: StrPath | None = None,
    ) -> Self:
        """Reads a file, with the options of `from_bytes`. A model file brings the files of its records."""
        path = Path(path)
        content = path.read_bytes()
        files = dict(attachments or {})
        for name in _record_files(path, content):
            if name not in files:
                files[name] = (path.parent / name).read_bytes()
        return cls.from_bytes(
            path.name, content, attachments=files, length_unit=length_unit, tolerance=tolerance, mapping=mapping
        )


ModelSource = Model | Mapping[str, Any] | model_pb2.Model


def names(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _record_files(path: Path, content: bytes) -> list[str]:
    extension = path.suffix.lower()
    if extension not in (".toml", ".json", ".yaml", ".yml"):
        return []
    try:
        text = _decoded(content)
        if "records" not in text:
            return []
        if extension in (".toml", ".json"):
            records = (tomllib.loads(text) if extension == ".toml" else json.loads(text))["records"]
            files = [record.get("file") for record in records.values()]
        else:
            scalars = filter(None, _YAML_FILE.findall(text))
            files = [name for name in map(_unquoted, scalars) if (path.parent / name).is_file()]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        # The server says what is wrong with the document, or which record it lacks.
        return []
    return [name for name in files if isinstance(name, str) and name.lower().endswith(_RECORD_EXTENSIONS)]


def _unquoted(scalar: str) -> str:
    if scalar.startswith('"'):
        return str(json.loads(scalar))
    return scalar[1:-1].replace("''", "'") if scalar.startswith("'") else scalar.rstrip()


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def plain(value: Any, path: str = "") -> Any:
    """The same data in the types of JSON, so that NumPy's arrays and numbers may be written anywhere."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        table = {}
        for key, item in value.items():
            place = f"{path}.{key}" if path else str(key)
            if not isinstance(key, str | int | np.integer):
                raise _refusal("invalid_value", place, "a key must be text or an integer")
            name = key if isinstance(key, str) else str(key)
            if name in table:
                raise _refusal("duplicate", place, "this key is given as an integer and as text")
            table[name] = plain(item, place)
        return table
    if isinstance(value, list | tuple | range):
        return [plain(item, f"{path}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise _refusal("invalid_value", path, f"{value} is not a finite number")
    if value is None or isinstance(value, str | int | float):
        return value
    raise _refusal("invalid_value", path, f"a {type(value).__name__} is not a number, text, a list or a mapping")


def _refusal(reason: str, path: str, message: str) -> InputError:
    found = Diagnostic(severity="error", reason=reason, message=message, path=path)
    return InputError(str(found), [found])
