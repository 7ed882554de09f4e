"""A channel to a server, with its token."""

import ipaddress
import os
import ssl
import time
import warnings
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Protocol, TypeVar

import grpc
from google.protobuf.message import Message

from dovela import _errors
from dovela._errors import InputError, ServerError
from dovela._model import StrPath
from dovela._server import LocalServer
from dovela.v1 import plugin_pb2

_Response = TypeVar("_Response", bound=Message)
_Item = TypeVar("_Item", covariant=True)
_Answer = TypeVar("_Answer")

#: Seconds between tries at a server that is away.
PAUSE = 0.1
_HAS_TLS = {"": False, "http": False, "grpc": False, "https": True, "grpcs": True}


class Stream(Protocol[_Item]):
    def __iter__(self) -> Iterator[_Item]: ...
    def __next__(self) -> _Item: ...
    def cancel(self) -> bool: ...


class Connection:
    """A local server lives as long as this, so runs and jobs hold it. Its calls raise gRPC's own errors."""

    def __init__(
        self,
        address: str,
        *,
        credentials: grpc.ChannelCredentials | None = None,
        token: str = "",
        patience: float = 0,
        server: LocalServer | None = None,
    ) -> None:
        options = [
            # Only a run's responses are cut to 4 MiB.
            ("grpc.max_receive_message_length", -1),
            # An office's proxy cannot reach this machine's loopback.
            ("grpc.enable_http_proxy", int(not is_loopback(address))),
            # Left alone, gRPC comes to wait two minutes between tries, and shares that wait among channels.
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.use_local_subchannel_pool", 1),
            # Pings find a server that vanished without closing the connection.
            ("grpc.keepalive_time_ms", 60_000),
            ("grpc.http2.max_pings_without_data", 0),
        ]
        if credentials is None:
            self._channel = grpc.insecure_channel(address, options)
        else:
            self._channel = grpc.secure_channel(address, credentials, options)
        self.address = address
        self.patience = patience
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self.close = weakref.finalize(self, _close, self._channel, server, os.getpid())

    def greet(self, timeout: float) -> None:
        """Closes unless Dovela answers. Asking its own service tells it from any other gRPC server on that port."""
        deadline, cause = time.monotonic() + timeout, ""
        request, response = plugin_pb2.ListPluginsRequest(), plugin_pb2.ListPluginsResponse
        try:
            while True:
                try:
                    self.call("PluginService/ListPlugins", request, response, deadline - time.monotonic())
                    return
                except grpc.RpcError as status:
                    if isinstance(error := _errors.from_status(status), _errors.AccessDenied):
                        raise error from None
                    # The last try ends at the deadline, and an earlier one knows why, such as a certificate.
                    if not cause or status.code() != grpc.StatusCode.DEADLINE_EXCEEDED:
                        cause = status.details() or status.code().name
                    if not is_break(status) or time.monotonic() + PAUSE >= deadline:
                        raise _errors.Unavailable(f"no Dovela server answers at {self.address}: {cause}") from None
                time.sleep(PAUSE)
        except BaseException:
            self.close()
            raise

    def call(self, method: str, request: Message, response: type[_Response], timeout: float | None = None) -> _Response:
        call = self._open().unary_unary(f"/dovela.v1.{method}", _serialised, response.FromString)
        return call(request, timeout, self._metadata)

    def upload(self, method: str, requests: Iterator[Message], response: type[_Response]) -> _Response:
        call = self._open().stream_unary(f"/dovela.v1.{method}", _serialised, response.FromString)
        return call(requests, None, self._metadata)

    def stream(
        self, method: str, request: Message, response: type[_Response], timeout: float | None = None
    ) -> Stream[_Response]:
        call = self._open().unary_stream(f"/dovela.v1.{method}", _serialised, response.FromString)
        return call(request, timeout, self._metadata)

    def ask(self, attempt: Callable[[], _Answer], *, may_repeat: bool = False) -> _Answer:
        """Raises Dovela's errors. What `may_repeat` is tried again while the server is away, up to the patience."""
        deadline = None
        while True:
            try:
                return attempt()
            except grpc.RpcError as status:
                deadline = deadline or time.monotonic() + self.patience
                if not (may_repeat and is_break(status) and time.monotonic() < deadline):
                    raise _errors.from_status(status) from None
            time.sleep(PAUSE)

    def _open(self) -> grpc.Channel:
        if not self.close.alive:
            raise ServerError("the client is closed")
        return self._channel


def is_break(status: grpc.RpcError) -> bool:
    return status.code() == grpc.StatusCode.UNAVAILABLE


def is_loopback(address: str) -> bool:
    host = address.rsplit(":", 1)[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def remote(
    url: str | None, token: str | None, ca: StrPath | None, credentials: grpc.ChannelCredentials | None, patience: float
) -> Connection:
    """What is not given comes from the variables of the command line."""
    url = url or os.environ.get("DOVELA_SERVER") or "127.0.0.1:50051"
    scheme, _, address = url.removesuffix("/").rpartition("://")
    if scheme not in _HAS_TLS:
        raise InputError(f"`{scheme}` is not supported; write http://HOST:PORT or https://HOST:PORT")
    if credentials is None:
        ca = os.environ.get("DOVELA_CA") if ca is None else ca
        if _HAS_TLS[scheme]:
            credentials = grpc.ssl_channel_credentials(_authorities(ca))
        elif ca:
            raise InputError("`ca` and DOVELA_CA are for a server with TLS; write its address as https://HOST:PORT")
    elif ca:
        raise InputError("give `ca` or `credentials`, and not both")
    token = (os.environ.get("DOVELA_TOKEN", "") if token is None else token).lstrip("\ufeff").strip()
    # gRPC would refuse it too, but would quote it.
    if not (token.isascii() and token.isprintable()):
        raise InputError("the token must be one line of ASCII text")
    if token and credentials is None and not is_loopback(address):
        warnings.warn("the token travels unencrypted; use https://", stacklevel=3)
    return Connection(address, credentials=credentials, token=token, patience=patience)


def _authorities(ca: StrPath | None) -> bytes | None:
    if not ca:
        # gRPC brings a list of its own, which lacks an authority that the office has installed.
        system = ssl.create_default_context().get_ca_certs(binary_form=True)
        return "".join(map(ssl.DER_cert_to_PEM_cert, system)).encode() or None
    content = Path(ca).read_bytes()
    if b"-----BEGIN CERTIFICATE-----" not in content:
        raise InputError(f"{os.fspath(ca)} holds no PEM certificate")
    return content


def _serialised(message: Message) -> bytes:
    return message.SerializeToString()


def _close(channel: grpc.Channel, server: LocalServer | None, owner: int) -> None:
    # A forked child inherits this finaliser, but not the server.
    if os.getpid() == owner:
        channel.close()
        if server is not None:
            server.stop()
