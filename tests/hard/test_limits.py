"""Each limit of size is tried in a child process that has little memory and little time."""

import json
import os
import subprocess
import sys

import pytest

from tests.inputs.workbooks import SHEET, ods, ods_cell, ods_row, xlsx, xlsx_row
from tests.plants import ROOT

MEGABYTE = 2**20
HEADER, ROW = "name,distribution,scale,shape,pm_cost,failure_cost", "a,weibull,9,2,1,5"
XLSX, ODS = xlsx_row(HEADER) + xlsx_row(ROW), ods_row(HEADER) + ods_row(ROW)
EMPTY_CELLS = '<table:table-cell table:number-columns-repeated="90"/>'

# The caps come after the imports, whose own needs differ from one machine to the next.
CHILD = """
import json, pathlib, resource, sys
import maintopt, maintopt.fitting.run, maintopt.inputs.workbook, maintopt.problems.intervals
size = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in map(pathlib.Path, sys.argv[1:]):
    try:
        (maintopt.fit if path.name.startswith("fit") else maintopt.solve)(path)
    except maintopt.InputError as error:
        print(json.dumps([path.name, str(error)[:1000]]), flush=True)
"""


def aliases(first, each, levels):
    lines = (f"a{at + 1}: &a{at + 1} {each.replace('*', f'*a{at}')}\n" for at in range(levels))
    return f"kind: intervals\na0: &a0 {first}\n{''.join(lines)}time_unit: *a{levels}\n"


# By a file's name: the words that name its limit, and its content or else its size.
CASES = {
    "large.yaml": ("64 MB", 65 * MEGABYTE),
    "values.yaml": ("10,000,000 values", lambda: f"a: [{'1,' * 10_000_001}]"),
    "aliases.yaml": ("10,000,000 values", lambda: aliases("x", f"[{'*, ' * 10}]", 30)),
    "merges.yaml": ("10,000,000 values", lambda: aliases("{k: 1}", f"{{<<: [{'*, ' * 10}]}}", 30)),
    "long-aliases.yaml": ("64 MB", lambda: aliases("x" * 100_000, f"[{'*, ' * 10}]", 6)),
    "deep-aliases.yaml": ("220 deep", lambda: aliases("x", f"{'[' * 200}*{']' * 200}", 50)),
    "deep.yaml": ("220 deep", lambda: "a: " + "[" * 100_000),
    "deep-blocks.yaml": ("220 deep", lambda: "- " * 100_000),
    "deep.json": ("220 deep", lambda: "[" * 100_000),
    "just-too-deep.json": ("220 deep", lambda: "[" * 222 + "]" * 222),
    "deep.toml": ("220 deep", lambda: "a = " + "[" * 100_000),
    "deep-key.toml": ("220 deep", lambda: "a" + ".a" * 100_000 + " = 1"),
    "deep-header.toml": ("220 deep", lambda: "[a" + '."a"' * 100_000 + "]"),
    "digits.yaml": ("'9999", lambda: "kind: intervals\ndowntime_cost: " + "9" * 100_000),
    "digits.json": ("'9999", lambda: '{"kind": "intervals", "downtime_cost": ' + "9" * 100_000 + "}"),
    "digits.toml": ("1e18", lambda: "downtime_cost = " + "9" * 100_000),
    "hexadecimal.toml": ("1e18", lambda: "downtime_cost = 0x" + "f" * 100_000),
    "keys.yaml": (
        "2,001 keys at fault",
        lambda: "kind: intervals\n" + "".join(f"k{at}: 1\n" for at in range(2000)),
    ),
    "large.csv": ("512 MB", 513 * MEGABYTE),
    "cell.csv": ("131,072 characters", lambda: f"{HEADER}\n{'a' * 200_000}{ROW}"),
    "line.csv": ("1,000,000 characters", lambda: f"{HEADER}\n{'1,' * MEGABYTE}"),
    "lines.csv": ("10,000,000 lines", lambda: HEADER + "\n" * 10_000_001),
    "columns.csv": ("1,000 columns", lambda: f"{HEADER}{',x' * 995}\n{ROW}"),
    "unpacked.xlsx": ("1,024 MB", lambda: xlsx(XLSX, declared={SHEET: 2000 * MEGABYTE})),
    "unpacked.ods": ("1,024 MB", lambda: ods(ODS, {"content.xml": 2000 * MEGABYTE})),
    "false-size.xlsx": ("1,024 MB", lambda: xlsx(XLSX + " " * 9 * MEGABYTE, declared={SHEET: 1000})),
    "false-size.ods": ("1,024 MB", lambda: ods(ODS + " " * 9 * MEGABYTE, {"content.xml": 1000})),
    "shared.xlsx": (
        "256 MB",
        lambda: xlsx(XLSX + '<row><c t="s"><v>0</v></c></row>' * 30_000, f"<si><t>{'x' * 32_000}</t></si>"),
    ),
    "repeated-text.ods": ("256 MB", lambda: ods(ODS + ods_row("x" * 30_000, repeated=10**6))),
    "far-error.xlsx": ("30,000,000 cells", lambda: xlsx(XLSX + '<row><c r="XFD1048576" t="e"/></row>')),
    "far-unaddressed.xlsx": (
        "CM1048576, which is more than 30,000,000 cells",
        lambda: xlsx(XLSX + f'<row r="1048576">{"<c/>" * 90}<c><v>1</v></c></row>'),
    ),
    "far.ods": (
        "CM1000003, which is more than 30,000,000 cells",
        lambda: ods(ODS + ods_row(before=EMPTY_CELLS, repeated=10**6) + ods_row("x", EMPTY_CELLS)),
    ),
    "repeated.ods": (
        "30,000,000 cells",
        lambda: ods(
            ODS + ods_row(before=ods_cell("x", 'table:number-columns-repeated="90"'), repeated=10**6)
        ),
    ),
    "fit-causes.csv": (
        "20,000,000 rows",
        lambda: "cause,time\n" + "".join(f"c{at},5\n" for at in range(4500)),
    ),
    "fit-repairs.csv": ("5,000,000 repairs", lambda: "unit,time,event,count\na,5,repair,5000001\na,9,end,1"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux holds a process to a cap on its memory.")
def test_a_file_past_a_limit_is_refused_within_the_caps_and_the_limit_is_named(write):
    paths = []
    for name, (_, content) in CASES.items():
        paths.append(write(name, content() if callable(content) else ""))
        if not callable(content):
            os.truncate(paths[-1], content)
    child = subprocess.run([sys.executable, "-c", CHILD, *paths], capture_output=True, text=True, cwd=ROOT)
    said = dict(map(json.loads, child.stdout.splitlines()))
    assert (child.returncode, child.stderr) == (0, "")
    assert {
        name: said.get(name) for name, (words, _) in CASES.items() if words not in said.get(name, "")
    } == {}
