"""The logs of every release must stay readable. Only replay may need the release that wrote one."""

from pathlib import Path

import pytest

from dbw_supervisor.analysis.logs.timeline import read_timeline
from dbw_supervisor.audit import LogReader, monthly_totals, read_drive, replay_log, verify_log, write_report

pytestmark = pytest.mark.rule("AUD-2")

LOG = Path(__file__).parent / "frozen" / "format-1.jsonl"
KEY = LOG.with_name("format-1.key.pub")


def test_the_sample_verifies():
    integrity = verify_log(LOG, KEY)
    assert integrity.ok and integrity.files == 2 and integrity.signed_records == integrity.records


def test_the_sample_exports():
    [total] = monthly_totals([read_drive(LOG, KEY, plots=False)])
    assert (total["vin"], total["month"]) == ("SMLTDCAR000000001", "2026-03")
    assert (total["by_driver"], total["by_supervisor"], total["by_kit"]) == (1, 1, 1)
    assert total["time_engaged_s"] == pytest.approx(5.8, abs=0.2)


@pytest.mark.rule("AUD-5")
def test_its_replay_differs_only_in_what_was_decided_and_says_that_this_is_no_tampering():
    result = replay_log(LOG, key=KEY)
    assert result.integrity.ok and result.calls > 10_000 and result.differences[0].time_s > 0.05
    assert "written by version 0.1.0" in str(result) and "no sign of tampering" in str(result)


def test_the_sample_reports(tmp_path):
    write_report(read_drive(LOG, KEY), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(
        text in page for text in ("Signed with the given key", "shift_while_moving", "3. module_fault")
    )


def test_the_sample_of_0_2_0_verifies_and_shows_what_that_release_added():
    log = LOG.with_name("release-0.2.0.jsonl")
    timeline = read_timeline(LogReader(log, log.with_suffix(".key.pub")), everything=True)
    drive, texts = timeline.drive, [entry.text for entry in timeline.entries]
    assert drive.ok and drive.facts["Software"] == "planner 1.4.2" and len(drive.hard_braking) == 1
    assert [(row.initiator, row.cause) for row in drive.disengagements] == [("client", "emergency_requested")]
    assert "stop emergency=True by=operator" in texts and any("accelerate" in text for text in texts)
