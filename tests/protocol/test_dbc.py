import re
import subprocess
import sys
from pathlib import Path
from typing import get_args

from dbw_supervisor.protocol import Id, Message, cycle_time_s, database, frame_id

MANUAL = Path(__file__).parents[2] / "docs" / "protocol.md"
IDS_BY_PERIOD_S = {
    None: {0x066},
    0.01: {0x06A, 0x06B, 0x06C, 0x075},
    0.02: {0x060, 0x061, 0x062, 0x063, 0x064, 0x065, 0x070, 0x074, 0x076, 0x078},
    0.05: {0x067, 0x068, 0x069},
    0.1: {0x072},
    0.2: {0x073, 0x077, 0x079},
    0.25: {0x07E},
    0.5: {0x071},
    1.0: {0x06D, 0x06E, 0x06F, 0x07F},
}


def test_the_dbc_the_ids_and_the_message_types_cover_each_other():
    assert {message.frame_id for message in database().messages} == set(Id)
    assert {frame_id(kind()) for kind in get_args(Message)} == set(Id)


def test_cycle_times_are_the_datasheets():
    expected = {known_id: period_s for period_s, ids in IDS_BY_PERIOD_S.items() for known_id in ids}
    assert {known_id: cycle_time_s(known_id) for known_id in Id} == expected
    assert cycle_time_s(0x100) is None


def test_importing_the_package_does_not_load_the_dbc():
    program = "import sys, dbw_supervisor.protocol as p; sys.exit(p.database.cache_info().currsize)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_the_manual_lists_every_message_with_its_id():
    rows = re.findall(r"0x(0..) ((?:`[A-Z]\w+`(?:, )?)+)", MANUAL.read_text(encoding="utf-8"))
    listed = {name: int(row_id, 16) for row_id, names in rows for name in re.findall(r"`([A-Z]\w+)`", names)}
    assert listed == {kind.__name__: frame_id(kind()) for kind in get_args(Message)}


def test_the_manuals_example_runs():
    (example,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    assert "assert" in example
    exec(example, {})
