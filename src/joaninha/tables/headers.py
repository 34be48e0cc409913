"""Telling what a column holds from its header, or from the name that the user gave."""

import re
from collections.abc import Sequence

from joaninha.errors import JoaninhaError
from joaninha.messages import Message
from joaninha.tables.cells import fold, quoted

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


class ColumnError(JoaninhaError):
    """A column that the user must choose. `role` is the option; `candidates` are headers."""

    def __init__(
        self,
        template: str | Message,
        /,
        role: str = "",
        candidates: Sequence[str] = (),
        headers: Sequence[str] = (),
        **values: object,
    ) -> None:
        self.role = role
        self.candidates = tuple(candidates)
        self.headers = tuple(headers or candidates)
        super().__init__(template, flag=f"--{role}", candidates=listed(candidates), **values)


class Vocabulary:
    """The names of one kind of column, in any case, with or without accents or a plural.

    `names` match a whole header, apart from its brackets. `words` match anywhere in it.
    Both are separated by commas.
    """

    def __init__(self, names: str = "", *, words: str = "") -> None:
        self._words = {_stems(word) for word in words.split(",")} - {""}
        self._names = {_stems(name) for name in names.split(",")} - {""} | self._words

    def score(self, header: str) -> int:
        """3 for the whole header, 2 for a word of it, 1 for a word in its brackets, else 0."""
        outside = _stems(_BRACKETS.sub(" ", header))
        if outside in self._names or _stems(header) in self._names:
            return 3
        for score, text in ((2, outside), (1, _stems(header))):
            if any(f" {word} " in f" {text} " for word in self._words):
                return score
        return 0

    def best(self, headers: Sequence[str]) -> list[int]:
        """The positions of the headers that match best."""
        scores = [self.score(header) for header in headers]
        top = max(scores, default=0)
        return [index for index, score in enumerate(scores) if score == top > 0]


def matching(name: str, headers: Sequence[str]) -> list[int]:
    """The positions of the headers that a user's `name` means, by the strictest test that finds any."""
    name = " ".join(name.split())
    for spelling in (str, str.casefold, fold, lambda text: fold(_BRACKETS.sub(" ", text))):
        wanted = spelling(name)
        if found := [
            i for i, header in enumerate(headers) if wanted and spelling(header) == wanted
        ]:
            return found
    return []


def listed(names: Sequence[str], most: int = 40) -> tuple[str, ...]:
    return (*map(quoted, names[:most]), *(["..."] if len(names) > most else []))


def _stems(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_])(?=\d)", " ", text)
    return " ".join(re.sub(r"(?<=\w{3})(es|s|e)$", "", word) for word in fold(spaced).split())
