"""The errors that the product raises on purpose."""

from joaninha.core.messages import Message


class JoaninhaError(ValueError):
    """Input that cannot be used. The message names the place and the remedy."""

    def __init__(self, template: str | Message, /, **values: object) -> None:
        self.message = template if isinstance(template, Message) else Message(template, **values)
        super().__init__(self.message)

    @property
    def parameter(self) -> str | None:
        """The name of the first function argument that the message mentions, if any."""
        return next(map(str, self.message.parameters()), None)


class LimitError(JoaninhaError):
    """Input that is past one of the documented limits."""
