"""Makes the manual's picture: `python -m tests.analysis.report.picture [REPORT.html] docs/images/report.png`.

Without a report, it drives the simulated car for one.
"""

import sys
import tempfile
from pathlib import Path

from dbw_supervisor.audit import generate_key, read_drive, write_report
from tests.analysis.report.browser import chromium
from tests.audit.drives import audited, eventful_drive


def sample_report(folder):
    key, log, page = folder / "audit.key", folder / "drive.jsonl", folder / "report.html"
    public_key = generate_key(key)
    with audited(log, key=key) as rig:
        eventful_drive(rig, cruise_s=7.0, swerve_rad=3.8)
    write_report(read_drive(log, public_key), page)
    return page


if __name__ == "__main__":
    *given, picture = (Path(argument).absolute() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        page = given[0] if given else sample_report(Path(folder))
        chromium(page, "--window-size=1280,1540", "--hide-scrollbars", f"--screenshot={picture}")
