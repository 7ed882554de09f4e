"""The client of Dovela, a structural-analysis server. Every number that comes back is SI."""

from dovela._calculation import Calculation
from dovela._client import Client, Validation, connect, start
from dovela._errors import (
    AccessDenied,
    AnalysisError,
    Cancelled,
    DeadlineExceeded,
    Error,
    InputError,
    ModelWarning,
    NotFound,
    ResourceExhausted,
    ServerError,
    Unavailable,
)
from dovela._events import Progress
from dovela._job import Job, JobEvent, JobState
from dovela._model import Model
from dovela._rows import Outcome
from dovela._run import Run
from dovela._study import grid, study
from dovela.results import Diagnostic, Results

__all__ = [
    "AccessDenied",
    "AnalysisError",
    "Calculation",
    "Cancelled",
    "Client",
    "DeadlineExceeded",
    "Diagnostic",
    "Error",
    "InputError",
    "Job",
    "JobEvent",
    "JobState",
    "Model",
    "ModelWarning",
    "NotFound",
    "Outcome",
    "Progress",
    "ResourceExhausted",
    "Results",
    "Run",
    "ServerError",
    "Unavailable",
    "Validation",
    "connect",
    "grid",
    "start",
    "study",
]
