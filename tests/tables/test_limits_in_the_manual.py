from pathlib import Path

import pytest

from joaninha.core import limits

MANUAL = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.startswith("MAX_")])
def test_each_limit_is_stated(name):
    value = getattr(limits, name)
    assert (f"| {value // 2**20} MB |" if name.endswith("BYTES") else f"| {value:,} |") in MANUAL
