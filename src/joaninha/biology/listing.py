"""The crops and crop systems that ship, or one of them with every value."""

import os
from dataclasses import dataclass
from typing import ClassVar

from joaninha.biology.crop_files import crop_named_in, crop_names, load_crop, shipped_crops
from joaninha.biology.crop_pests import CropPests
from joaninha.biology.loading import SystemSource, as_system, load_system, read_file, system_names
from joaninha.biology.system import CropSystem
from joaninha.core.arguments import checked
from joaninha.core.errors import JoaninhaError
from joaninha.core.results import Result


@dataclass(frozen=True, eq=False)
class Systems(Result):
    """What was asked for by name is shown `in_full`: one of `crops`, or else one of `systems`."""

    view: ClassVar[str] = "biology.systems"

    systems: tuple[CropSystem, ...]
    in_full: bool
    crops: tuple[CropPests, ...] = ()


@checked
def systems(name: SystemSource | CropPests | None = None) -> Systems:
    """List the crops and crop systems, or show one's levels, agents and values with their sources.

    Args:
        name: a crop's or a system's name or file; by default all that ship, in brief.

    Returns:
        The systems and the crops. `to_dict` gives each system's `name`, `crop`, `pest` and
        `agents`, and each crop's `name` and `pests`.

    Raises:
        JoaninhaError: for a name that is not known, or a file with a fault.
    """
    if name is None:
        return Systems(tuple(map(load_system, system_names())), False, shipped_crops())
    if system := as_system(name):
        return Systems((system,), True)
    if isinstance(name, CropSystem) or not _is_crop(name):
        raise JoaninhaError(
            '"{name}" is not a crop system, a crop or the file of one. Choose from {choices}.',
            name=str(name)[:200],
            choices=(*crop_names(), *system_names()),
        )
    crop = load_crop(name)
    return Systems(tuple(one.system for one in crop.pests if one.system), True, (crop,))


def _is_crop(source: CropPests | str | os.PathLike[str]) -> bool:
    if isinstance(source, CropPests):
        return True
    if os.path.isfile(source):  # noqa: PTH113 - never raises
        tables = read_file(source, None, "crops")
        return tables.get("kind") == "crop" or "pests" in tables
    return crop_named_in(str(source), shipped_crops()) is not None
