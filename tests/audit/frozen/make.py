"""Makes the sample of format 1: `python -m tests.audit.frozen.make`. Never run it after a release.

The private key is thrown away.
"""

import shutil
import tempfile
from pathlib import Path

from dbw_supervisor.audit import generate_key
from tests.audit.drives import audited, eventful_drive, policy_with

HERE = Path(__file__).parent

if __name__ == "__main__":
    for old in HERE.glob("format-1*"):
        old.unlink()
    with tempfile.TemporaryDirectory() as folder:
        key = Path(folder, "key")
        shutil.copy(generate_key(key), HERE / "format-1.key.pub")
        with audited(HERE / "format-1.jsonl", policy_with(rotate_mb=0.1), key=key) as rig:
            eventful_drive(rig)
