"""Works out what checks each rule of docs/safety.md. Run as a module, it rewrites that column."""

import re
from collections import defaultdict
from pathlib import Path

from dbw_supervisor.assurance.model.properties import PROPERTIES

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ROOT / "docs" / "safety.md"
RULE_ID = r"\b(?:BUS|ENG|STR|WDC|LIM|REA|AUD|RUN|GW)-\d+\b"


def rows():
    """By rule id: its id, statement, source, code and checks."""
    lines = (
        line for line in MANUAL.read_text(encoding="utf-8").splitlines() if re.match(rf"\| {RULE_ID} ", line)
    )
    return {cells[0]: cells for cells in ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)}


def marked_files():
    files = defaultdict(set)
    for path in (ROOT / "tests").rglob("test_*.py"):
        for arguments in re.findall(r"(?:@|mark\.)rule\(([^)]*)\)", path.read_text(encoding="utf-8")):
            for rule in re.findall(r'"([^"]+)"', arguments):
                files[rule].add(path.relative_to(ROOT / "tests").as_posix())
    return files


def checks_by_rule():
    checks = defaultdict(list)
    for rule, files in marked_files().items():
        checks[rule] += [f"`{file}`" for file in sorted(files)]
    for proved in PROPERTIES:
        for rule in proved.rules:
            checks[rule].append(f"*{proved.name}*")
    return {rule: ", ".join(found) for rule, found in checks.items()}


if __name__ == "__main__":
    checks, text = checks_by_rule(), MANUAL.read_text(encoding="utf-8")
    for rule, cells in rows().items():
        row = f"| {' | '.join([*cells[:-1], checks.get(rule, '')])} |"
        text = re.sub(rf"^\| {rule} \|.*$", lambda _, row=row: row, text, flags=re.MULTILINE)
    MANUAL.write_text(text, encoding="utf-8")
