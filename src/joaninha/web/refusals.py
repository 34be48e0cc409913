"""A request that gets no answer: why, with which status, and which input is at fault."""

from collections.abc import Iterator
from contextlib import contextmanager

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message
from joaninha.tables.cells import ChoiceError
from joaninha.tables.layout.headers import ColumnError


class RefusalError(Exception):
    """`cause` is the name of an input. `columns` are those of a sheet that could not be read."""

    def __init__(
        self,
        message: Message,
        cause: str | None = None,
        status: int = 422,
        columns: tuple[str, ...] = (),
    ) -> None:
        super().__init__(message, cause, status, columns)
        self.message, self.cause, self.status, self.columns = message, cause, status, columns

    @property
    def headers(self) -> dict[str, str]:
        return {"Retry-After": "5"} if self.status == 429 else {}


def refusal_of(error: JoaninhaError) -> RefusalError:
    """Turn an error into a refusal, whose cause is the input behind the faulty argument."""
    if isinstance(error, ColumnError):
        return RefusalError(error.message, error.role or None, columns=error.headers)
    if isinstance(error, ChoiceError) and error.option:
        return RefusalError(error.message, error.option)
    return RefusalError(error.message, error.parameter and input_name(error.parameter))


@contextmanager
def blaming(name: str, *, unless: tuple[str, ...] = ()) -> Iterator[None]:
    """Attribute any error to the input `name`, unless it already names an input in `unless`."""
    try:
        yield
    except JoaninhaError as error:
        refusal = refusal_of(error)
        if refusal.cause in unless:
            raise refusal from None
        raise RefusalError(refusal.message, name) from None


def input_name(parameter: str) -> str:
    return "set" if parameter == "values" else str(parameter)
