import inspect
import pickle
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.typing import ArrayLike

from joaninha import JoaninhaError, simulate
from joaninha.core.arguments import checked
from joaninha.core.files import PathLike
from joaninha.tables.formats.sources import TableSource


@checked
def echo(
    db: PathLike,
    *,
    table: TableSource | None = None,
    days: float = 7,
    seed: int = 1992,
    season: str = "",
    kind: str | Sequence[str] = (),
    agents: Sequence[str] = (),
    since: date | str | None = None,
    threshold: float | Literal["eil"] | None = 20,
    law: Literal["lqr", "periodic"] = "lqr",
    sweep: tuple[str, float, float] | None = None,
    values: Mapping[str, float] | None = None,
    q: ArrayLike | None = None,
    fixed: bool = False,
    progress: Callable[[int, int], None] | None = None,
    **others: int,
):
    return locals()


@pytest.mark.parametrize(
    ("name", "given", "received"),
    [
        ("days", "21", 21.0),
        ("days", 21, 21),
        ("days", np.int64(21), 21),
        ("days", np.float32(0.5), 0.5),
        ("days", np.array(2.5), 2.5),
        ("days", Decimal("2.5"), 2.5),
        ("days", Fraction(5, 2), 2.5),
        ("seed", None, 1992),
        ("seed", 3.0, 3),
        ("seed", str(2**62 + 1), 2**62 + 1),
        ("season", 2023, "2023"),
        ("season", None, ""),
        ("kind", "spores", "spores"),
        ("kind", np.array(["spores", "other"]), ["spores", "other"]),
        ("kind", (name for name in ["spores"]), ["spores"]),
        ("agents", "bt", ["bt"]),
        ("since", "31/01/2024", "31/01/2024"),
        ("since", np.datetime64("2024-01-31T10:00:00.000000000"), date(2024, 1, 31)),
        ("threshold", "eil", "eil"),
        ("threshold", "15", 15.0),
        ("threshold", None, None),
        ("sweep", ["K", "20", np.int32(300)], ("K", 20.0, 300)),
        ("values", pd.Series({"a": 0.5}), {"a": 0.5}),
        ("values", {"a": "0.5"}, {"a": 0.5}),
        ("fixed", np.True_, True),
        ("fixed", "false", False),
        ("progress", False, None),
    ],
)
def test_what_has_one_meaning_is_converted(name, given, received):
    found = echo("a.db", **{name: given})[name]
    assert (found, type(found)) == (received, type(received))


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("db", Path("a.db")),
        ("table", pd.DataFrame({"day": [0]})),
        ("table", pl.LazyFrame({"day": [0]})),
        ("q", np.eye(2)),
        ("values", {"a": 0.5}),
        ("kind", ("spores",)),
    ],
)
def test_what_has_the_right_type_is_passed_on_itself(name, given):
    assert echo(**{"db": "a.db", name: given})[name] is given


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("db", None),
        ("db", 5),
        ("table", [1, 2]),
        ("days", "three"),
        ("days", "1,500"),
        ("days", "nan"),
        ("days", ""),
        ("days", 10**400),
        ("days", np.array([1, 2])),
        ("days", 1j),
        ("seed", 1.5),
        ("seed", -1),
        ("season", ["2023"]),
        ("law", "pid"),
        ("sweep", ("K", 20)),
        ("values", {"a": None}),
        ("fixed", "perhaps"),
        ("progress", True),
    ],
)
def test_the_rest_is_refused_by_name(name, given):
    with pytest.raises(JoaninhaError, match=f"^{name} ") as refusal:
        echo(**{"db": "a.db", name: given})
    assert pickle.loads(pickle.dumps(refusal.value)).parameter == name


def test_a_refusal_says_what_would_do():
    with pytest.raises(JoaninhaError, match='Give a number or "eil"'):
        echo("a.db", threshold="high")


@pytest.mark.parametrize("seed_from", [np.random.default_rng, lambda number: [number, 7]])
def test_numpy_s_other_seeds_are_as_repeatable_as_numbers(seed_from):
    first, again, other = (echo("a.db", seed=seed_from(number))["seed"] for number in (1, 1, 2))
    assert first == again != other


def test_gathered_keywords_are_left_to_the_function():
    assert echo("a.db", area="20")["others"] == {"area": "20"}


def test_a_checked_function_is_still_itself():
    assert list(inspect.signature(simulate).parameters)[:2] == ["scenario", "days"]
    assert simulate.__doc__ == simulate.__wrapped__.__doc__
    assert pickle.loads(pickle.dumps(simulate)) is simulate
    with pytest.raises(TypeError, match=r"simulate\(\) missing"):
        simulate("soybean")
