"""A run that the server keeps."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, Self, cast, get_args

import grpc

from dovela import _errors, _upload
from dovela._connection import PAUSE, Connection, is_break
from dovela._errors import Cancelled, InputError, ServerError
from dovela._events import Events, Progress, progress
from dovela._model import names
from dovela.results import Diagnostic, Results
from dovela.v1 import analysis_pb2
from dovela.v1 import jobs_pb2 as pb

JobState = Literal["queued", "running", "completed", "failed", "cancelled"]

#: Seconds for a server that is there to say where a job stands.
_ANSWER_TIME = 5.0


@dataclass(frozen=True, eq=False, kw_only=True)
class JobEvent:
    """Progress, a diagnostic, or a restart, which voids all that came before it."""

    #: It rises, and skips the numbers of the results.
    sequence: int
    progress: Progress | None = None
    diagnostic: Diagnostic | None = None
    restarted: bool = False


class Job:
    """Made by `Client.submit`, `job` and `jobs`. It goes on when its client leaves.

    Its attributes are as the server last told them: when it was made, or when one of its methods saw it end.
    """

    def __init__(self, connection: Connection, message: pb.Job, has_lines: bool = True) -> None:
        self._connection = connection
        self._message = message
        self._has_lines = has_lines

    @property
    def id(self) -> str:
        return self._message.id

    @property
    def key(self) -> str | None:
        return self._message.key or None

    @property
    def name(self) -> str:
        """The name of its file, or the title of its typed model."""
        return self._message.name

    @property
    def state(self) -> JobState:
        """`completed` says that it has all its results, and not that its members pass."""
        return cast(JobState, _errors.word(pb.JobState.DESCRIPTOR, self._message.state))

    @property
    def error(self) -> str | None:
        """Why it was not completed. `results` raises it, with its diagnostics."""
        return self._message.error.message if self._message.HasField("error") else None

    @property
    def attempts(self) -> int:
        return self._message.attempts

    @property
    def event_count(self) -> int:
        return self._message.event_count

    @property
    def progress(self) -> Progress | None:
        return progress(self._message.progress) if self._message.HasField("progress") else None

    @property
    def submit_time(self) -> datetime:
        return self._message.submit_time.ToDatetime(UTC)

    @property
    def start_time(self) -> datetime | None:
        return self._message.start_time.ToDatetime(UTC) if self._message.HasField("start_time") else None

    @property
    def end_time(self) -> datetime | None:
        return self._message.end_time.ToDatetime(UTC) if self._message.HasField("end_time") else None

    def __repr__(self) -> str:
        return f"<Job {self.id} of {self.name!r}: {self.state}>"

    def watch(self, *, after: int = 0) -> Iterator[JobEvent]:
        """The events whose `sequence` is above `after`, past and future, each once through any break.

        It ends with the job, and raises nothing if the job failed. Leaving it does not stop the job.
        """
        if after < 0:
            raise InputError(f"`after` is {after}, and cannot be negative")
        return self._follow(after, math.inf)

    def wait(self, timeout: float | None = None) -> Self:
        """Waits for it to end in any way. After `timeout` seconds it raises `TimeoutError`, and the job goes on."""
        if self.end_time is None:
            for _ in self._follow(self.event_count, math.inf if timeout is None else time.monotonic() + timeout):
                pass
        return self

    def results(
        self, *, analyses: str | Iterable[str] = (), cases: str | Iterable[str] = (), objects: str | Iterable[str] = ()
    ) -> Results:
        """Waits for the end, and returns or raises as `Run.results` does.

        Each filter keeps only the ids that it names; among `analyses`, `design` is the verdicts.
        """
        request = pb.FetchResultsRequest(
            id=self.id, analyses=names(analyses), cases=names(cases), objects=names(objects)
        )
        self.wait()
        results = self._connection.ask(lambda: self._fetch(request), may_repeat=True)
        _errors.warn(results.diagnostics)
        return results

    def cancel(self) -> None:
        """Returns once it has ended. A job that had ended already stays as it was."""
        request = pb.CancelJobRequest(id=self.id)
        self._message = self._connection.ask(
            lambda: self._connection.call("JobService/CancelJob", request, pb.CancelJobResponse), may_repeat=True
        ).job

    def delete(self) -> None:
        """Removes a job that has ended, with its model and its results, and frees its key."""
        request = pb.DeleteJobRequest(id=self.id)
        self._connection.ask(lambda: self._connection.call("JobService/DeleteJob", request, pb.DeleteJobResponse))

    def _follow(self, after: int, deadline: float) -> Iterator[JobEvent]:
        while True:
            request = pb.WatchJobRequest(id=self.id, from_sequence=after + 1, progress_only=True)
            timeout = None if deadline == math.inf else deadline - time.monotonic()
            stream = self._connection.stream("JobService/WatchJob", request, pb.WatchJobResponse, timeout)
            try:
                for response in stream:
                    if response.HasField("ended"):
                        self._message = response.ended
                        return
                    after = response.sequence or after
                    if event := self._event(response):
                        yield event
                raise ServerError("the server stopped reporting a job that had not ended")
            except grpc.RpcError as status:
                is_late = timeout is not None and status.code() == grpc.StatusCode.DEADLINE_EXCEEDED
                if not (is_late or is_break(status)):
                    raise _errors.from_status(status) from None
            finally:
                stream.cancel()
            if is_late or not self._comes_back(deadline):
                # A short wait may run out before the server can say that the job ended long ago.
                with suppress(grpc.RpcError):
                    self._message = _get(self._connection, self.id, _ANSWER_TIME)
                if self.end_time is None:
                    raise TimeoutError(f"job {self.id} has not ended")
                return

    def _comes_back(self, deadline: float) -> bool:
        """Asks apart from the watch, since a job that is queued sends nothing to show that the break is over."""

        def answers() -> bool:
            if time.monotonic() >= deadline:
                return False
            _get(self._connection, self.id)
            return True

        time.sleep(PAUSE)
        return self._connection.ask(answers, may_repeat=True)

    def _event(self, response: pb.WatchJobResponse) -> JobEvent | None:
        sequence, run = response.sequence, response.run
        if response.HasField("restarted"):
            return JobEvent(sequence=sequence, restarted=True)
        if run.HasField("progress"):
            return JobEvent(sequence=sequence, progress=progress(run.progress))
        if run.HasField("diagnostic"):
            return JobEvent(sequence=sequence, diagnostic=_errors.diagnostic(run.diagnostic, self._has_lines))
        return None

    def _fetch(self, request: pb.FetchResultsRequest) -> Results:
        """The server sends the last attempt alone, so nothing from before a restart is among them."""
        events = Events(self._has_lines, is_filtered=bool(request.analyses or request.cases or request.objects))
        stream = self._connection.stream("JobService/FetchResults", request, pb.FetchResultsResponse)
        try:
            for response in stream:
                events.absorb(response.run)
        except grpc.RpcError as status:
            if is_break(status):
                raise
            if status.code().value[0] != self._message.error.code:
                raise _errors.from_status(status) from None
            if self.state == "cancelled":
                raise Cancelled("the job was cancelled", events.diagnostics) from None
            raise events.failure(status) from None
        finally:
            stream.cancel()
        if not events.completed:
            raise ServerError("the server ended the results before they were complete", events.diagnostics)
        return events.results()


def submit(connection: Connection, run: analysis_pb2.RunRequest, key: str, has_lines: bool) -> Job:
    def send() -> pb.Job:
        if run.ByteSize() > _upload.PART_BYTES:
            return connection.upload("JobService/UploadJob", _upload.parts(run, key), pb.UploadJobResponse).job
        return connection.call("JobService/SubmitJob", pb.SubmitJobRequest(run=run, key=key), pb.SubmitJobResponse).job

    # With no key, a second try could make a second job.
    return Job(connection, connection.ask(send, may_repeat=bool(key)), has_lines)


def find(connection: Connection, id: str) -> Job:
    return Job(connection, connection.ask(lambda: _get(connection, id), may_repeat=True))


def listed(connection: Connection, states: list[str]) -> Iterator[Job]:
    for state in states:
        if state not in get_args(JobState):
            raise InputError(f"{state!r} is no state of a job; they are {', '.join(get_args(JobState))}")
    request = pb.ListJobsRequest(states=[f"JOB_STATE_{state.upper()}" for state in states])

    def pages() -> Iterator[Job]:
        while True:
            page = connection.ask(
                lambda: connection.call("JobService/ListJobs", request, pb.ListJobsResponse), may_repeat=True
            )
            yield from (Job(connection, message) for message in page.jobs)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    return pages()


def _get(connection: Connection, id: str, timeout: float | None = None) -> pb.Job:
    return connection.call("JobService/GetJob", pb.GetJobRequest(id=id), pb.GetJobResponse, timeout).job
