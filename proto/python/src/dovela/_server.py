"""A server that belongs to this process."""

import os
import re
import shutil
import subprocess
import threading
from collections import deque
from collections.abc import Sequence

from dovela._errors import ServerError
from dovela._model import StrPath

# As plain text, or in a line of JSON.
_ANNOUNCEMENT = re.compile(r'(?:^|")listening on ([^\s"]+)')
_LINES_KEPT = 20


class LocalServer:
    def __init__(self, program: StrPath | None, flags: Sequence[str], timeout: float) -> None:
        found = _find(program)
        try:
            self._process = subprocess.Popen(
                [found, "serve", "--listen", "127.0.0.1:0", *flags],
                # The pipe closes however this process ends, so even a crash leaves no server behind.
                env=os.environ | {"DOVELA_STOP_WITH_STDIN": "true"},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                # Ctrl-C at a prompt or in a notebook is meant for the run, and not for the server.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise ServerError(f"cannot start {found}: {error}") from error
        self.address = ""
        self._log: deque[str] = deque(maxlen=_LINES_KEPT)
        self._has_answered = threading.Event()
        threading.Thread(target=self._read_log, name="dovela-log", daemon=True).start()
        try:
            if not self._has_answered.wait(timeout):
                raise ServerError(f"{found} did not start to listen within {timeout} s")
            if not self.address:
                raise ServerError(f"{found} stopped before it listened\n{''.join(self._log)}".strip())
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        self._process.stdin.close()

    def _read_log(self) -> None:
        """Reads to the end, since a full pipe would block the server."""
        assert self._process.stderr is not None
        with self._process.stderr as log:
            for line in log:
                self._log.append(line)
                if not self.address and (found := _ANNOUNCEMENT.search(line)):
                    self.address = found[1]
                    self._has_answered.set()
        self._has_answered.set()


def _find(program: StrPath | None) -> str:
    name = os.fspath(program or os.environ.get("DOVELA_PROGRAM") or "dovela")
    found = shutil.which(name)
    if found is None:
        raise ServerError(f"there is no program {name!r}; pass its path, set DOVELA_PROGRAM, or put dovela on PATH")
    return found
