"""Cuts a request into parts that the server merges back into the same request."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from google.protobuf.message import Message

from dovela.v1.analysis_pb2 import Document, RunRequest
from dovela.v1.jobs_pb2 import UploadJobRequest

_Message = TypeVar("_Message", bound=Message)

#: Well under the 4 MiB that gRPC's proxies let through.
PART_BYTES = 1 << 20
#: The most that an item's tag and length add to it.
_FRAME_BYTES = 8


def parts(request: RunRequest, key: str) -> Iterator[UploadJobRequest]:
    options = {own.name: value for own, value in request.ListFields()}
    for name in "model", "document", "attachments":
        options.pop(name, None)
    if request.HasField("model"):
        runs = (RunRequest(model=piece) for piece in _pieces(request.model))
    else:
        runs = (RunRequest(document=piece) for piece in _slices(request.document))
    yield from (UploadJobRequest(run=run) for run in runs)
    for attachment in request.attachments:
        yield from (UploadJobRequest(run=RunRequest(attachments=[piece])) for piece in _slices(attachment))
    yield UploadJobRequest(run=RunRequest(**options), key=key, last=True)


def _slices(document: Document) -> Iterator[Document]:
    content = document.content
    for start in range(0, max(len(content), 1), PART_BYTES):
        yield Document(name=document.name, content=content[start : start + PART_BYTES])


def _pieces(message: _Message) -> Iterator[_Message]:
    """Merging cannot join the halves of a list's item, so each item goes whole, however large."""
    kind = type(message)
    # Even an empty message has to be present.
    yield kind()
    for field, value in message.ListFields():
        if field.message_type is None:
            yield kind(**{field.name: value})
        elif field.is_repeated:
            yield from (kind(**{field.name: batch}) for batch in _batches(value))
        elif value.ByteSize() > PART_BYTES and field.message_type.file.package == "dovela.v1":
            yield from (kind(**{field.name: piece}) for piece in _pieces(value))
        else:
            yield kind(**{field.name: value})


def _batches(items: Iterable[_Message]) -> Iterator[list[_Message]]:
    batch: list[_Message] = []
    total = 0
    for item in items:
        size = item.ByteSize() + _FRAME_BYTES
        if batch and total + size > PART_BYTES:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += size
    yield batch
