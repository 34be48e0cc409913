"""Workbooks in each format, from {title: {(row, column): text or number}}, counted from 1."""

import io
import struct
import zipfile
from itertools import groupby
from xml.sax.saxutils import quoteattr

import xlsxwriter


def table(rows, top=1, left=1):
    return {
        (row, column): value
        for row, values in enumerate(rows, top)
        for column, value in enumerate(values, left)
    }


def xlsx(sheets, hidden=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, cells in sheets.items():
            sheet = book.add_worksheet(title)
            for (row, column), value in cells.items():
                sheet.write(row - 1, column - 1, value)
            if title in hidden:
                sheet.hide()
    return content.getvalue()


def xls(sheets):
    import xlwt

    book, content = xlwt.Workbook(), io.BytesIO()
    for title, cells in sheets.items():
        sheet = book.add_sheet(title)
        for (row, column), value in cells.items():
            sheet.write(row - 1, column - 1, value)
    book.save(content)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def by_row(cells):
    for row, own in groupby(sorted(cells.items()), key=lambda cell: cell[0][0]):
        yield row, [(column, value) for (_, column), value in own]


def ods(sheets):
    """As LibreOffice writes it, with empty rows and cells repeated to the sheet's edge."""

    def gap(tag, kind, size):
        inside = "<table:table-cell/>" * (kind == "rows")
        repeated = f'table:number-{kind}-repeated="{size}"'
        return f"<table:{tag} {repeated}>{inside}</table:{tag}>" * (size > 0)

    body = []
    for title, cells in sheets.items():
        body.append(f"<table:table table:name={quoteattr(title)}>")
        last_row = 0
        for row, values in by_row(cells):
            body += [gap("table-row", "rows", row - last_row - 1), "<table:table-row>"]
            last_row, last_column = row, 0
            for column, value in values:
                kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
                body += [
                    gap("table-cell", "columns", column - last_column - 1),
                    f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p>",
                    "</table:table-cell>",
                ]
                last_column = column
            body += [gap("table-cell", "columns", 16_384 - last_column), "</table:table-row>"]
        body += [gap("table-row", "rows", 2**20 - last_row), "</table:table>"]
    return ods_of("".join(body))


def ods_of(tables):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f"{tables}</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xlsb(sheets):
    """The fewest records of [MS-XLSB] that the parser accepts."""

    def packed(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)
        )

    def record(kind, body=b""):
        return packed(kind) + packed(len(body)) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    parts, book, links, texts = {}, b"", "", {}
    for number, (title, cells) in enumerate(sheets.items(), 1):
        book += record(156, struct.pack("<II", 0, number) + wide(f"rId{number}") + wide(title))
        links += f'<Relationship Id="rId{number}" Target="worksheets/sheet{number}.bin"/>'
        sheet = [record(129), record(148, bytes(16)), record(145)]
        for row, values in by_row(cells):
            sheet.append(record(0, struct.pack("<I", row - 1) + bytes(13)))
            for column, value in values:
                if isinstance(value, str):
                    index = texts.setdefault(value, len(texts))
                    sheet.append(record(7, struct.pack("<III", column - 1, 0, index)))
                else:
                    sheet.append(record(5, struct.pack("<IId", column - 1, 0, value)))
        parts[f"xl/worksheets/sheet{number}.bin"] = b"".join([*sheet, record(146), record(130)])
    shared = [record(159, struct.pack("<II", len(texts), len(texts)))]
    shared += [record(19, b"\0" + wide(text)) for text in texts]
    return zipped(
        parts
        | {
            "xl/workbook.bin": record(131) + record(143) + book + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            "xl/sharedStrings.bin": b"".join([*shared, record(160)]),
        }
    )


def choices(book, column):
    """What the list of a column offers."""
    (rule,) = (
        own
        for own in book.worksheets[0].data_validations.dataValidation
        if f"{column.column_letter}2" in own.sqref
    )
    title, cells = rule.formula1.replace("$", "").split("!")
    found = book[title.strip("'")][cells if ":" in cells else f"{cells}:{cells}"]
    return [cell.value for (cell,) in found]
