"""Works out what checks each rule of docs/safety.md. Run as a module, it rewrites docs/traceability.md."""

import re
from collections import defaultdict
from pathlib import Path

from dbw_supervisor.assurance.model.properties import PROPERTIES

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ROOT / "docs" / "safety.md"
PAGE = ROOT / "docs" / "traceability.md"
FAMILIES = ("BUS", "ENG", "STR", "WDC", "LIM", "CAR", "REA", "AUD", "RUN", "GW")
RULE_ID = rf"\b(?:{'|'.join(FAMILIES)})-\d+\b"

HEAD = """\
# Traceability

This page lists what checks each [safety rule](safety.md#rules): the [properties](proofs.md#properties)
that are proved for it, and the files under `tests/` whose tests are marked with it.
`python -m tests.docs.traceability` writes the page, and a test keeps it true.

| Rule | Proved | Tested in |
|---|---|---|
"""


def rows():
    """By rule id: its id, statement, source and code."""
    lines = (
        line for line in MANUAL.read_text(encoding="utf-8").splitlines() if re.match(rf"\| {RULE_ID} ", line)
    )
    return {cells[0]: cells for cells in ([cell.strip() for cell in line.split("|")[1:5]] for line in lines)}


def marked_files():
    files = defaultdict(set)
    for path in (ROOT / "tests").rglob("test_*.py"):
        for arguments in re.findall(r"(?:@|mark\.)rule\(([^)]*)\)", path.read_text(encoding="utf-8")):
            for rule in re.findall(r'"([^"]+)"', arguments):
                files[rule].add(path.relative_to(ROOT / "tests").as_posix())
    return files


def _place(rule):
    family, number = rule.split("-")
    return FAMILIES.index(family), int(number)


def fresh_page():
    files, page = marked_files(), HEAD
    for rule in sorted({*files, *(rule for each in PROPERTIES for rule in each.rules)}, key=_place):
        proved = ", ".join(f"`{each.name}`" for each in PROPERTIES if rule in each.rules)
        tested = ", ".join(f"`{file}`" for file in sorted(files[rule]))
        page += f"| {rule} | {proved} | {tested} |\n"
    return page


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8")
