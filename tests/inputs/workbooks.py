"""Workbooks written as markup, in forms that no library would write."""

import io
import zipfile

_SCHEMAS = "http://schemas.openxmlformats.org"
_LINK = f'<Relationships><Relationship Id="r1" Type="{_SCHEMAS}/officeDocument/2006/relationships/{{}}" '
_LINK += 'Target="{}"/></Relationships>'
SHEET = "xl/worksheets/sheet1.xml"


def zipped(members, declared=None):
    """Return an archive. ``declared`` gives some members a false size."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
        for name, size in (declared or {}).items():
            archive.getinfo(name).file_size = size
    return stream.getvalue()


def xlsx_row(line, more=""):
    """Return a row of text cells that have no addresses."""
    cells = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in line.split(","))
    return f"<row>{cells}{more}</row>"


def xlsx(rows, strings="", declared=None):
    members = {
        "_rels/.rels": _LINK.format("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": _LINK.format("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{_SCHEMAS}/officeDocument/2006/relationships">'
        '<sheets><sheet name="Parts" sheetId="1" r:id="r1"/></sheets></workbook>',
        "xl/sharedStrings.xml": f"<sst>{strings}</sst>",
        SHEET: f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }
    return zipped(members, declared)


def ods_cell(text, attributes=""):
    cell = f'<table:table-cell office:value-type="string" {attributes}>'
    return f"{cell}<text:p>{text}</text:p></table:table-cell>"


def ods_row(line="", before="", after="", repeated=1):
    cells = "".join(map(ods_cell, filter(None, line.split(","))))
    return (
        f'<table:table-row table:number-rows-repeated="{repeated}">{before}{cells}{after}</table:table-row>'
    )


def ods(rows, declared=None):
    table = f'<office:spreadsheet><table:table table:name="Parts">{rows}</table:table></office:spreadsheet>'
    body = f"<office:body>{table}</office:body>"
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:document-content>{body}</office:document-content>",
    }
    return zipped(members, declared)
