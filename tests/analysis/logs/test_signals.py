import csv
import io
import json
import math
from itertools import groupby

import jsonschema
import pytest
from mcap.reader import make_reader

from dbw_supervisor.analysis.logs.csv_signals import CsvWriter
from dbw_supervisor.analysis.logs.mcap_signals import McapWriter
from dbw_supervisor.analysis.logs.signals import write_signals
from dbw_supervisor.analysis.logs.time_range import WHOLE_LOG
from dbw_supervisor.audit import AuditedSupervisor, LogReader
from dbw_supervisor.policy import Shift, Steer, load_policy
from dbw_supervisor.protocol import SteeringReport, decode, encode
from tests.audit.drives import START_WALL_S, audited, policy_with, rolling, short_drive

pytestmark = pytest.mark.rule("AUD-1")


def table(path, span_s=WHOLE_LOG):
    file = io.StringIO()
    write_signals(LogReader(path), CsvWriter(file), span_s)
    return list(csv.DictReader(io.StringIO(file.getvalue())))


def messages(path, span_s=WHOLE_LOG):
    """As the mcap library reads them: (topic, Unix time in s, values), each valid by its own schema."""
    file = io.BytesIO()
    write_signals(LogReader(path), McapWriter(file), span_s)
    reader = make_reader(io.BytesIO(file.getvalue()), validate_crcs=True)
    schemas = reader.get_summary().schemas
    assert {schema.encoding for schema in schemas.values()} == {"jsonschema"}
    validators = {id_: jsonschema.Draft202012Validator(json.loads(s.data)) for id_, s in schemas.items()}
    found = []
    for schema, channel, message in reader.iter_messages(log_time_order=False):
        values = json.loads(message.data, parse_constant=pytest.fail)
        assert channel.message_encoding == "json"
        validators[schema.id].validate(values)
        found.append((channel.topic, message.log_time / 1e9, values))
    return found


def test_mcap_holds_every_report_command_and_transition_at_its_time(eventful):
    path, rig = eventful
    found = messages(path)
    reports = [(t, m) for t, _, frame in rig.wire if isinstance(m := decode(frame), SteeringReport)]
    angles = [
        (t - START_WALL_S, values["angle_deg"]) for topic, t, values in found if topic == "/car/steering"
    ]
    assert angles == [pytest.approx((t, report.angle_deg), abs=0.0011) for t, report in reports]
    moves = [(values["chart"], values["to"]) for topic, _, values in found if topic == "/transitions"]
    assert moves == [(each.chart, each.target) for each in rig.transitions]
    peak = {
        name: max(values.get("angle_deg", 0) for topic, _, values in found if topic == name)
        for name in ("/asked/steer", "/allowed/steer", "/sent/steering")
    }
    assert peak["/asked/steer"] == pytest.approx(math.degrees(9))
    assert peak["/allowed/steer"] == 470 >= peak["/sent/steering"] > 100
    assert [t for _, t, _ in found] == sorted(t for _, t, _ in found)


def test_the_table_has_every_mode_and_the_latest_of_each_signal(eventful):
    path, rig = eventful
    rows = table(path)
    modes = [name for name, _ in groupby(row["mode/name"] for row in rows)]
    targets = [each.target for each in rig.transitions if each.chart == "system"]
    assert modes == [name for name, _ in groupby(["offline", *targets])]
    assert len(rows) == pytest.approx(rig.now / 0.02, abs=15)
    reports = [(t, m) for t, _, frame in rig.wire if isinstance(m := decode(frame), SteeringReport)]
    for row in rows[10::25]:
        latest = [m for t, m in reports if t <= float(row["unix_time_s"]) - START_WALL_S + 1e-5][-1]
        assert float(row["car/motion/speed_mps"]) == round(latest.speed_mps, 7)
    assert {row["asked/steer/verdict"] for row in rows} == {"", "passed", "limited", "denied"}
    assert {row["allowed/steer/angle_deg"] for row in rows if row["asked/steer/verdict"] == "denied"} == {""}


def test_a_range_starts_with_the_mode_that_began_before_it(eventful):
    rows = table(eventful[0], (1.5, 2.0))
    assert [float(rows[index]["time_s"]) for index in (0, -1)] == pytest.approx([1.5, 2.0], abs=0.02)
    assert {row["mode/name"] for row in rows} == {"engaged"}
    (topic, first_s, mode), *_, (_, last_s, _) = messages(eventful[0], (1.5, 2.0))
    assert (topic, mode["name"]) == ("/mode", "engaged") and last_s - first_s == pytest.approx(0.5, abs=0.02)


def test_invalid_commands_break_neither_a_schema_nor_a_spreadsheet(log):
    with audited(log) as rig:
        for value in (math.nan, 1e308, "=1+1", True, object()):
            rig.submit(Steer(angle_rad=0.0).model_copy(update={"angle_rad": value}))
        rig.submit(Shift(gear="park").model_copy(update={"gear": "=1+1"}))
    assert [list(values) for topic, _, values in messages(log) if topic == "/asked/steer"] == [
        ["verdict", "reasons"]
    ] * 5
    assert table(log)[-1]["asked/shift/gear"] == "'=1+1"


@pytest.mark.parametrize("recorded", [True, False])
def test_a_position_that_was_withheld_is_absent_and_not_zero(log, recorded):
    with audited(log, policy_with(record_position=recorded), rolling()) as rig:
        short_drive(rig, 0.1)
    assert table(log)[-1]["car/position/latitude_deg"][:4] == ("42.3" if recorded else "")


def test_a_step_of_the_wall_clock_folds_no_plot(log):
    wall_s = [0.0]
    core = AuditedSupervisor(load_policy("default"), log, wall_clock=lambda: wall_s[0], simulated=True)
    for now, wall_s[0] in ((1.0, 5001.0), (2.0, 5002.0), (3.0, 1403.0), (4.0, 1404.0)):
        core.receive(encode(SteeringReport()), now)
        core.note("flush", "ends a batch of calls", now)
    core.close()
    assert [float(row["unix_time_s"]) for row in table(log)] == [5001, 5002, 5003, 5004]
    assert [float(row["unix_time_s"]) for row in table(log, (3.0, 9.0))] == [1404]
