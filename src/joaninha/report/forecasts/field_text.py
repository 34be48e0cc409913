"""Words and tables that the views of a field share."""

from collections.abc import Mapping

from joaninha.data.counts import FieldCounts
from joaninha.engine.outlook import Passing
from joaninha.models.scenario import name_in_words
from joaninha.report.day_names import the_day
from joaninha.report.document import Block, Heading, Paragraph, Table
from joaninha.report.translation import Translator

# Past this many fields, a report describes the first ones and leaves the rest to JSON.
MOST_FIELDS_DESCRIBED = 60


def field_name(counts: FieldCounts, tr: Translator) -> str:
    return counts.field or tr("(no name)")


def field_heading(counts: FieldCounts, tr: Translator) -> list[Block]:
    return [Heading(tr("Field {name}", name=counts.field))] if counts.field else []


def fields_left_out(total: int, tr: Translator) -> list[Block]:
    if total <= MOST_FIELDS_DESCRIBED:
        return []
    text = tr(
        "Only {shown} of the {total} fields are described here. {@json} gives them all.",
        shown=MOST_FIELDS_DESCRIBED,
        total=total,
    )
    return [Paragraph(text)]


def when_passed(counts: FieldCounts, passing: Passing, tr: Translator) -> str:
    """One sentence on the day of the outbreak, or nothing if it is unlikely or already here."""
    if passing.day is None or passing.earliest is None or passing.latest is None:
        return ""
    if passing.above_now >= 0.5 or passing.risk < 0.05:
        return ""
    span = {
        "earliest": the_day(counts, passing.earliest, tr),
        "latest": the_day(counts, passing.latest, tr),
    }
    if round(passing.day) <= round(passing.earliest):
        return tr("If it passes, that is likely to be between {earliest} and {latest}.", **span)
    return tr(
        "If it passes, that is likely to be around {day} (between {earliest} and {latest}).",
        day=the_day(counts, passing.day, tr),
        **span,
    )


def weights_table(weights: Mapping[str, float], tr: Translator) -> list[Block]:
    if len(weights) < 2:
        return []
    rows = [
        [tr.format_field(name_in_words(name), ""), tr.percent(weight)]
        for name, weight in weights.items()
    ]
    caption = tr("Weight of each model, from how well it predicted this field")
    return [Table([tr("model"), tr("weight")], rows, caption)]


def sentences(*parts: str) -> Paragraph:
    """Join the parts that are not empty into one paragraph."""
    return Paragraph(" ".join(filter(None, parts)))
