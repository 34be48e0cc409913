"""Names of towns on a map, as many as fit without covering one another."""

from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from joaninha.disease.records.places import Place

_MOST_NAMES = 16
# Where a name may stand: the offset from its town in points, and how it is aligned there.
_SIDES: Sequence[tuple[tuple[int, int], Any, Any]] = (
    ((0, 6), "center", "bottom"),
    ((0, -7), "center", "top"),
    ((8, 0), "left", "center"),
    ((-8, 0), "right", "center"),
)


def name_towns(axes: Axes, chief: Sequence[Place], others: Sequence[Place]) -> None:
    """The `chief` towns are in bold. Where names would overlap, the earlier town is named."""
    towns = list(dict.fromkeys([*chief, *others]))[:_MOST_NAMES]
    names = [
        axes.annotate(
            town.name,
            (town.longitude or 0.0, town.latitude or 0.0),
            (0, 0),
            textcoords="offset points",
            fontsize=9 if town in chief else 8,
            fontweight="bold" if town in chief else "normal",
            path_effects=[withStroke(linewidth=2, foreground="white")],
            zorder=6,
            in_layout=False,
        )
        for town in towns
    ]
    axes.add_artist(_Placement(names, axes))


class _Placement(Artist):
    """Draws nothing. It runs just before the names are drawn, when the map's size is final."""

    def __init__(self, names: Sequence[Annotation], axes: Axes) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._names, self._map = names, axes

    def draw(self, renderer: Any) -> None:
        frame, taken = self._map.get_window_extent(renderer), list[Bbox]()
        for name in self._names:
            name.set_visible(True)
            for offset, across, up in _SIDES:
                name.set(position=offset, horizontalalignment=across, verticalalignment=up)
                box = name.get_window_extent(renderer).padded(renderer.points_to_pixels(1))
                inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
                if inside and not box.count_overlaps(taken):
                    taken.append(box)
                    break
            else:
                name.set_visible(False)
