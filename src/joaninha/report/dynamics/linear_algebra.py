"""Matrices and eigenvalues as text."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from joaninha.core.results import Floats
from joaninha.report.document import Table
from joaninha.report.translation import Translator


def eigenvalues_text(values: NDArray[np.complex128], tr: Translator) -> str:
    """A conjugate pair is written once."""
    return "; ".join(
        tr.number(value.real, 4) + (f" ± {tr.number(value.imag, 4)}i" if value.imag > 0 else "")
        for value in values
        if not value.imag < 0
    )


def eigenvalues_json(values: NDArray[np.complex128]) -> Floats:
    return np.column_stack([values.real, values.imag]) + 0.0


def matrix_table(matrix: Floats, names: Sequence[str], caption: str, tr: Translator) -> Table:
    rows = [
        [name, *(tr.number(entry, 5) for entry in row)]
        for name, row in zip(names, matrix, strict=True)
    ]
    return Table(["", *names], rows, caption)
