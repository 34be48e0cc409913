"""What every result shares."""

from importlib import import_module
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

DEFAULT_SEED = 1992


class Result:
    """Base of the frozen dataclasses that public functions return.

    `view` names the module under `report` that presents the result.
    """

    view: ClassVar[str]

    def _repr_html_(self) -> str:
        return self.to_html()

    def to_html(self, lang: str | None = None) -> str:
        """The result's text, tables and charts as an HTML fragment."""
        return str(_presenter().html_fragment(self, lang))

    def to_dict(self, lang: str | None = None) -> dict[str, Any]:
        """What the matching command prints with `--json`."""
        return dict(_presenter().json_document(self, lang))


def _presenter() -> Any:
    # Imported on demand, so that computing a result never loads the report layer.
    return import_module("joaninha.report.present")
