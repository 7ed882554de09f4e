"""The client of Dovela, a structural-analysis server. Every number that comes back is SI."""

from dovela._calculation import Calculation
from dovela._client import Client, Validation, connect, start
from dovela._errors import AnalysisError, Cancelled, Error, InputError, ModelWarning, ServerError
from dovela._model import Model
from dovela._run import Progress, Run
from dovela.results import Diagnostic, Results

__all__ = [
    "AnalysisError",
    "Calculation",
    "Cancelled",
    "Client",
    "Diagnostic",
    "Error",
    "InputError",
    "Model",
    "ModelWarning",
    "Progress",
    "Results",
    "Run",
    "ServerError",
    "Validation",
    "connect",
    "start",
]
