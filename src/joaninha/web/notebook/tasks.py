"""The notebook's work on spreadsheets, which is done in a worker process."""

from joaninha.notebook import store
from joaninha.notebook.importing import SheetPart
from joaninha.notebook.own_workbook import own_parts
from joaninha.report.notebook.workbook import farm_records, farm_workbook
from joaninha.report.translation import Translator
from joaninha.web.refusals import blaming
from joaninha.web.tasks import sheets


def read_sheet(sheet: sheets.Sheet, system: str | None) -> list[SheetPart]:
    with blaming("counts"):
        own = None if sheet.options else own_parts(sheet.counts)
    return own or [SheetPart(sheets.read(sheet), system)]


def workbook(notebook: str, farm: str, lang: str) -> bytes:
    with store.reading(notebook) as connection:
        records = farm_records(connection, farm, lang)
    return farm_workbook(records, Translator(lang))
