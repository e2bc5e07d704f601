"""Replays a fuzzer scenario into an audit log, and writes the report of that log."""

import tempfile
from dataclasses import replace
from pathlib import Path

from ..assurance.fuzz.finding import Finding
from ..assurance.fuzz.scenario import Scenario
from ..assurance.fuzz.session import Program, Session
from ..audit import AuditedSupervisor
from .report import read_drive, write_report


def replay_to_report(
    scenario: Scenario, title: str, page: Path, program: Program | None = None
) -> Finding | None:
    """Needs the `report` extra. The finding, if there is one, heads the page."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "scenario.jsonl"
        core = AuditedSupervisor(scenario.policy, log, charts=scenario.charts, simulated=True)
        try:
            session = Session(scenario, program, core)
            if finding := session.replay():
                core.note("fuzz_finding", str(finding), session.now, check=finding.check, rule=finding.rule)
        finally:
            core.close()
        drive = replace(read_drive(log), title=title, source=title)
    verdict = f"The scenario fails: {finding}" if finding else "The scenario passes every check."
    write_report(replace(drive, verdict=verdict, ok=drive.ok and not finding), page)
    return finding
