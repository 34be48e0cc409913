"""The crop systems that ship, or one of them with every value."""

from dataclasses import dataclass
from typing import ClassVar

from joaninha.biology.loading import SystemSource, load_system, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.arguments import checked
from joaninha.core.results import Result


@dataclass(frozen=True, eq=False)
class Systems(Result):
    """One that was asked for by name is shown `in_full`."""

    view: ClassVar[str] = "biology.systems"

    systems: tuple[CropSystem, ...]
    in_full: bool


@checked
def systems(name: SystemSource | None = None) -> Systems:
    """List the crop systems, or show one's guide, agents and values with their sources.

    Args:
        name: a system's name or file; by default all that ship, in brief.

    Returns:
        The systems. `to_dict` gives each one's `name`, `crop`, `pest` and `agents`.

    Raises:
        JoaninhaError: for a name that is not known, or a file with a fault.
    """
    names = system_names() if name is None else (name,)
    return Systems(tuple(map(load_system, names)), name is not None)
