"""Which of a crop's pests each column of a sheet was given to."""

from dataclasses import replace

from joaninha.biology.crop_files import crop_named_in, shipped_crops
from joaninha.biology.crop_pests import CropPests
from joaninha.data.counts import Counts
from joaninha.guide.columns import sort_columns
from joaninha.guide.visit import SheetSorter
from joaninha.report.document import Table
from joaninha.report.translation import Translator


def pests_of_columns(
    counts: Counts, chosen: CropPests | None, tr: Translator
) -> tuple[Table | None, bool]:
    """What each column counts, and whether any was not understood.

    The crop that the sheet names for a field comes before the `chosen` one, as in the advice.
    """
    sorter = SheetSorter(replace(counts, fields=()), None)
    meanings: dict[str, dict[str, None]] = {}
    unknown = tr("not understood")
    for field in counts.fields:
        crop = crop_named_in(field.crop, shipped_crops()) if field.crop else chosen
        if crop is None:
            continue
        picked = counts.columns.pest if counts.has_one_pest else ()
        columns = sort_columns(crop, field.columns, dict.fromkeys(picked, crop.only_modelled))
        found = {
            one.name: tr(pest.title)
            for pest in crop.pests
            for one in columns.of_pest.get(pest.name, ())
        }
        found |= {one.name: tr("natural enemy") for one in columns.enemies}
        unchecked = sorter.records(crop, field).unchecked
        found |= {name: unknown for name in unchecked if name in counts.columns.found}
        for header, meaning in found.items():
            meanings.setdefault(header, {})[meaning] = None
    rows = [[header, ", ".join(said)] for header, said in meanings.items()]
    table = Table([tr("column"), tr("read as")], rows, text_columns=(0, 1)) if rows else None
    return table, any(unknown in said for said in meanings.values())
