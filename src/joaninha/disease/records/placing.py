"""Give each report of a sheet its municipality, and note what the user should know."""

import hashlib
from collections.abc import Iterator
from datetime import date

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.disease.records import places
from joaninha.disease.records.places import Place
from joaninha.tables.cells import quoted
from joaninha.tables.disease.occurrences import Report, ReportSheet, undated_notice

_MOST_NOTICES = 20


class PlacedReports:
    """A sheet's reports, each with its municipality and with the empty cells filled."""

    def __init__(
        self, sheet: ReportSheet, *, state: str, kind: str, labels: tuple[str, str, str]
    ) -> None:
        self.sheet, self.state, self.kind, self.labels = sheet, state, kind, labels
        self.places: dict[tuple[str, str, str], Place] = {}
        self.doubts: list[Notice] = []

    def __iter__(self) -> Iterator[tuple[Report, int | None, str, list[str]]]:
        for report in self.sheet:
            written = (report.municipality, report.code, report.state)
            if written not in self.places:
                self.places[written] = self._place(report)
            own = (report.disease, report.crop, report.source)
            labels = [text or usual for text, usual in zip(own, self.labels, strict=True)]
            kind = self.kind if report.kind == "unspecified" else report.kind
            yield report, self.places[written].code, kind, labels

    def survey(self) -> tuple[str, int, list[Notice]]:
        """A digest of the reports, their number, and what the user should know of them."""
        digest, today = hashlib.sha256(), date.today()
        count = undated = future = kindless = nameless = 0
        for report, code, kind, labels in self:
            row = (str(report.day), report.season, code, kind, report.cases, labels)
            digest.update(ascii(row).encode())
            count += 1
            undated += report.day is None
            future += report.day is not None and report.day > today
            kindless += kind == "unspecified"
            nameless += not labels[0].strip()
        if not count:
            raise JoaninhaError("{file} holds no reports.", file=self.sheet.table.source)
        skipped = tuple(str(entry.row) for entry in self.sheet.table.skipped)
        notices = [
            Notice(
                "unnamed-disease",
                "Reports that name no disease: {number}. A search for a disease, such as rust, "
                "will not find them. Undo this import, and repeat it with {@disease}.",
                number=nameless,
            )
            if nameless
            else None,
            undated_notice(undated) if undated else None,
            Notice(
                "future-dates",
                "Reports dated in the future: {number}. Check the order of day and month.",
                number=future,
            )
            if future
            else None,
            Notice(
                "kind-unspecified",
                "Reports that do not say their kind: {number}. {@kind} gives them one.",
                number=kindless,
            )
            if kindless
            else None,
            Notice("one-case-a-row", "No column of cases was found, so each row is one case.")
            if "cases" not in self.sheet.columns
            else None,
            Notice(
                "rows-skipped",
                "These rows are not reports and were left out: {rows}.",
                rows=skipped[:_MOST_NOTICES] + ("…",) * (len(skipped) > _MOST_NOTICES),
            )
            if skipped
            else None,
        ]
        found = [*self.sheet.table.notices, *filter(None, notices), *self.doubts[:_MOST_NOTICES]]
        return digest.hexdigest(), count, found

    def _place(self, report: Report) -> Place:
        role = "state"
        try:
            state = places.find_state(report.state) if report.state else self.state or None
            role = "code" if report.code else "municipality"
            if report.code:
                return self._coded_place(report, state)
            if not report.municipality:
                raise JoaninhaError("the municipality is missing. Give its name or IBGE code.")
            return places.find_municipality(report.municipality, state)
        except JoaninhaError as error:
            column = self.sheet.columns.get(role) or self.sheet.columns["code"]
            raise column.error(report.row, error.message) from None

    def _coded_place(self, report: Report, state: str | None) -> Place:
        """The code decides, unless it is no code at all and the name is clear."""
        by_name = places.named(report.municipality, state)
        try:
            place = places.find_by_code(report.code)
        except JoaninhaError:
            if len(by_name) != 1:
                raise
            place, agree = by_name[0], False
        else:
            unknown_name = bool(report.municipality) and place not in by_name
            agree = not unknown_name and state in (None, place.state)
        if not agree:
            self.doubts.append(
                Notice(
                    "code-and-name-differ",
                    "{place}: the code {code} does not match {name}. It was taken as {taken}.",
                    place=self.sheet.columns["code"].place(report.row),
                    code=quoted(report.code),
                    name=quoted("/".join(filter(None, (report.municipality, state)))),
                    taken=place.label,
                )
            )
        return place
