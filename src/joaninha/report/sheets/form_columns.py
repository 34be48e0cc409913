"""The columns of a blank scouting form that do not depend on the crop system."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from joaninha.core.messages import Message
from joaninha.report.translation import Translator

EFFORT_HEADERS = {
    "cloth": Message("Number of cloths"),
    "sweep": Message("Number of sweeps"),
    "plant": Message("Plants examined"),
    "leaf": Message("Leaves examined"),
    "trap": Message("Number of traps"),
    "m2": Message("Area sampled (m²)"),
    "row-metre": Message("Metres sampled"),
}


class FormColumn(NamedTuple):
    """`choices` are offered in a list, and anything else may still be typed."""

    header: str
    explanation: str
    holds: Literal["text", "date", "number"] = "text"
    choices: Sequence[str] = ()


def general_columns(tr: Translator, unit: str | None) -> list[FormColumn]:
    return [
        FormColumn(tr("Field"), tr("The field's name, spelled the same way at every visit.")),
        FormColumn(
            tr("Date"),
            tr("The day of the count. Use one row a visit, or one row a sampling point."),
            "date",
        ),
        FormColumn(
            tr(EFFORT_HEADERS[unit]) if unit else tr("Number of samples"),
            tr("How much was sampled for this row. Write 1 if the row is a single sample."),
            "number",
        ),
        FormColumn(
            tr("Pests (total)"),
            tr("All the pests found in those samples. Write 0 for none; empty means not counted."),
            "number",
        ),
        FormColumn(
            tr("Natural enemies (total)"),
            tr("All the natural enemies found in the same samples."),
            "number",
        ),
        event_column(tr),
        FormColumn(
            tr("Amount released"),
            tr("Enemies released per sample, not per hectare. Optional."),
            "number",
        ),
        FormColumn(tr("Notes"), tr("Anything else. It does not enter the calculation.")),
    ]


def event_column(tr: Translator) -> FormColumn:
    return FormColumn(
        tr("Event"),
        tr("A release, a spray or a cut made on that day. The counts may then be left empty."),
        choices=list(event_labels(tr).values()),
    )


def event_labels(tr: Translator) -> dict[str, str]:
    return {"release": tr("release"), "spray": tr("spray"), "cut": tr("cut")}
