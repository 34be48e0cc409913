"""Limits on input, far above real use, so that a mistake is refused instead of hanging the run."""

import math
from datetime import timedelta

from joaninha.core.errors import JoaninhaError, LimitError
from joaninha.core.messages import Message

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 25_000_000
MAX_EMPTY_CELLS = 5_000_000
MAX_LINE_LENGTH = 100_000
MAX_SCENARIO_BYTES = 2**20
MAX_STATES = 30
MAX_PARAMETERS = 200
MAX_INPUTS = 100
MAX_EVENTS = 50_000
MAX_EQUATION_LENGTH = 2_000
MAX_EQUATION_DEPTH = 60
MAX_EXPONENT = 100
MAX_DAYS = 36_500
MAX_FORECAST_DAYS = 730
MAX_RELEASE_DAYS = 400
MAX_WORKERS = 256
MAX_MEMBERS = 1_000_000
MAX_ENSEMBLE_VALUES = 250_000_000


def require_between(name: str, value: float, low: float, high: float) -> None:
    """Refuse an option outside [low, high], NaN included."""
    if not low <= value <= high:
        message = Message(
            "{name} is {value:6}, but must be between {low} and {high}.",
            name=name,
            value=value,
            low=low,
            high=high,
        )
        raise LimitError(message) if value > high else JoaninhaError(message)


def require_positive(name: str, value: float) -> None:
    """Refuse an option that is not a finite number above zero."""
    if not 0 < value < math.inf:
        raise JoaninhaError(
            "{name} is {value:6}, but must be a number above zero.", name=name, value=value
        )


# Weather is needed from before the first visit: the insects seen then come from older eggs.
WEATHER_BEFORE = timedelta(days=150)
