"""Format 1 must stay readable. Only replay may need the release that wrote the log."""

from pathlib import Path

import pytest

from dbw_supervisor.audit import monthly_totals, read_drive, verify_log, write_report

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


def test_the_sample_reports(tmp_path):
    write_report(read_drive(LOG, KEY), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(
        text in page for text in ("Signed with the given key", "shift_while_moving", "3. module_fault")
    )
