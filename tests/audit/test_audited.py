import json
import math
import subprocess
import sys
import time
from datetime import datetime

import can
import pytest
import structlog

from dbw_supervisor.audit import AuditedSupervisor, AuditError, read_drive, replay_log, verify_log
from dbw_supervisor.audit.records import document_hash
from dbw_supervisor.charts import load_charts
from dbw_supervisor.policy import Brake, Steer, load_policy
from dbw_supervisor.protocol import Id
from tests.audit.drives import audited, calls, hold, policy_with, records, rolling, short_drive

pytestmark = pytest.mark.rule("AUD-1")


def test_the_header_holds_the_policy_and_the_charts_with_their_hashes(eventful):
    header = records(eventful[0])[0]
    assert (header["event"], header["format_version"]) == ("header", 1)
    assert header["policy"] == load_policy("default").model_dump(mode="json")
    assert header["charts"] == load_charts().documents()
    assert header["policy_sha256"] == document_hash(header["policy"])
    assert header["charts_sha256"] == document_hash(header["charts"])


def test_the_header_names_the_users_software(eventful, log):
    with pytest.raises(TypeError, match="software as text"):
        AuditedSupervisor(load_policy("default"), log, software=1.4)
    AuditedSupervisor(load_policy("default"), log, software="planner 1.4.2").close()
    assert records(log)[0]["software"] == read_drive(log).facts["Software"] == "planner 1.4.2"
    assert records(eventful[0])[0]["software"] is None


def test_every_transition_is_a_record_with_both_clocks_and_the_vehicle(eventful):
    path, rig = eventful
    found = records(path, "transition")
    assert [(r["chart"], r["from"], r["to"], r["id"], r["cause"], r["time_s"]) for r in found] == [
        (t.chart, t.source, t.target, t.id, t.cause, t.time_s) for t in rig.transitions
    ]
    assert [r["vehicle"]["speed_mps"] for r in found] == [t.vehicle.speed_mps for t in rig.transitions]
    for record in found:
        assert record["wall_time"].startswith("2026-03-14T09:30:")
        assert float(record["wall_time"][17:-1]) == pytest.approx(record["time_s"], abs=0.002)


def test_every_frame_in_and_out_is_recorded_in_order(eventful):
    path, rig = eventful
    assert [(c[0], c[1], time_us, data) for c, time_us, data in calls(path) if c[0] in ("rx", "tx")] == [
        ("rx" if sender == "car" else "tx", frame.arbitration_id, round(time_s * 1e6), bytes(frame.data))
        for time_s, sender, frame in rig.wire
    ]


def test_firmware_and_vin_follow_as_they_are_learned(eventful):
    path, rig = eventful
    facts = [record["facts"] for record in records(path, "notice")]
    assert {f["module"]: f["firmware"] for f in facts if "firmware" in f} == rig.status.kit.firmware
    assert [f["vin"] for f in facts if "vin" in f] == [rig.status.kit.vin]


def test_failed_sends_and_the_callers_notes_are_recorded(log):
    with audited(log) as rig:
        rig.core.note_send_failure(can.Message(arbitration_id=0x64, data=b"\x01\xff"), "buffer full", 1.5)
        rig.core.note("signal", "got SIGTERM \ud800", 2.0, name="SIGTERM")
    failure, notice = records(log, "send_failure", "notice")
    assert (failure["frame_id"], failure["data"], failure["error"]) == (0x64, "01ff", "buffer full")
    assert (notice["time_s"], notice["message"], notice["facts"]) == (
        2.0,
        "got SIGTERM ?",
        {"name": "SIGTERM"},
    )
    assert failure["wall_time"] is not None


def test_a_run_of_like_decisions_is_one_episode_though_kinds_interleave(log):
    with audited(log) as rig:
        rig.wait_ready()
        rig.engage()
        for angle_rad in (0.01, 0.03, 0.02, 9.0, 9.5, 0.0):
            rig.submit(Steer(angle_rad=angle_rad, max_rate_radps=1.0))
            rig.submit(Brake(decel_mps2=1.0))
    episodes = sorted(records(log, "episode"), key=lambda record: record["episode"])
    assert [(e["kind"], e["verdict"], e["count"]) for e in episodes] == [
        ("engage", "passed", 1),
        ("steer", "passed", 3),
        ("brake", "passed", 6),
        ("steer", "limited", 2),
        ("steer", "passed", 1),
    ]
    assert episodes[1]["asked_range"]["angle_rad"] == [0.01, 0.03]
    assert episodes[3]["asked_range"]["angle_rad"] == [9.0, 9.5]
    assert episodes[3]["allowed_range"]["angle_rad"] == pytest.approx([math.radians(470)] * 2)
    [reason] = records(log, "decision")[3]["reasons"]
    assert (reason["code"], reason["rule"], reason["asked"]) == ("steering_angle", "LIM-1", 9.0)


def test_a_client_that_hovers_at_a_limit_cannot_flood_the_log(log):
    with audited(log) as rig:
        rig.wait_ready()
        rig.engage()
        rig.run(4, lambda rig: (hold(rig), rig.submit(Brake(decel_mps2=99.0))))
    episodes = [record for record in records(log, "episode") if record["kind"] == "brake"]
    assert len(episodes) < 10
    assert sum(episode["count"] for episode in episodes if episode["verdict"] == "limited") == 200


def test_a_step_of_the_wall_clock_shows_and_moves_nothing_else(log):
    wall_s = [0.0]
    core = AuditedSupervisor(load_policy("default"), log, wall_clock=lambda: wall_s[0])
    for now, wall_s[0] in ((1.0, 1.0), (5.0, 3605.0)):
        core.tick(now)
        core.engage(now)
    core.close()
    assert [(r["time_s"], r["wall_time"][11:19]) for r in records(log, "decision")] == [
        (1.0, "00:00:01"),
        (5.0, "01:00:05"),
    ]


def test_a_call_dated_in_the_past_is_no_step_of_the_wall_clock(log):
    core, now = AuditedSupervisor(load_policy("default"), log), time.monotonic()
    core.engage(now - 3)
    core.stop(now)
    core.close(60)
    earlier, later = (datetime.fromisoformat(r["wall_time"][:-1]) for r in records(log, "decision"))
    assert (later - earlier).total_seconds() == pytest.approx(3, abs=0.5)


@pytest.mark.parametrize("hidden", [False, True])
def test_position_and_vin_can_be_left_out(log, hidden):
    def geofence(command, vehicle):
        return f"outside at {vehicle.latitude_deg}" if isinstance(command, Steer) and rig.now > 2 else None

    policy = policy_with(record_position=not hidden, record_vin=not hidden)
    with audited(log, policy, rolling(), rules=[geofence]) as rig:
        short_drive(rig, 3.5)
        vin, latitude = rig.status.kit.vin, f"{rig.status.vehicle.latitude_deg:.3f}"
        rig.core.note("hello", f"this is {vin}", rig.now)
    everything = calls(log)
    text = json.dumps([r for r in records(log) if r["event"] != "calls"]) + repr(everything)
    payloads = {data for channel, _, data in everything if channel[0] == "rx"}
    fixes = {bytes(each.frame.data) for each in rig.wire if each.frame.arbitration_id == Id.GPS_POSITION}
    vin_parts = [any(vin[start : start + 5].encode() in data for data in payloads) for start in (0, 6, 12)]
    drive = read_drive(log)
    traces = [vin in text, latitude in text, "outside at" in text, bool(fixes & payloads), *vin_parts]
    traces += [drive.vin is not None, drive.disengagements[0].latitude_deg is not None]
    assert traces == [not hidden] * len(traces)
    assert replay_log(log).identical


@pytest.mark.rule("AUD-3")
@pytest.mark.parametrize("name", ["drive.jsonl", "drive.part0002.jsonl"])
def test_an_existing_log_is_never_overwritten(log, name):
    log.with_name(name).write_text("evidence")
    with pytest.raises(AuditError, match="never overwritten"):
        AuditedSupervisor(load_policy("default"), log)
    assert [(path.name, path.read_text()) for path in log.parent.iterdir()] == [(name, "evidence")]


@pytest.mark.rule("AUD-3")
def test_a_log_that_cannot_be_opened_refuses_the_start(tmp_path, public_key):
    for path, key, cause in (
        (tmp_path / "absent" / "drive.jsonl", None, "No such file"),
        (tmp_path, None, "is a folder"),
        (tmp_path / "drive.part0002.jsonl", None, "later file"),
        (tmp_path / "drive.jsonl", tmp_path / "absent.key", "cannot read the key"),
        (tmp_path / "drive.jsonl", public_key, "needs the private one"),
    ):
        with pytest.raises(AuditError, match=cause):
            AuditedSupervisor(load_policy("default"), path, key=key)
    assert not list(tmp_path.iterdir())


def test_a_closed_log_blocks_engaging(log):
    with audited(log) as rig:
        rig.wait_ready()
        rig.core.close()
        rig.run(0.2)
        assert "audit_lost" in [reason.code for reason in rig.core.engage(rig.now).reasons]
    assert rig.core.sealed and verify_log(log).ok


def test_a_programs_own_structlog_configuration_does_not_reach_the_log(log, capsys):
    structlog.configure(processors=[lambda *_: "spoilt"])
    try:
        with audited(log) as rig:
            rig.run(0.1)
    finally:
        structlog.reset_defaults()
    assert verify_log(log).ok and capsys.readouterr().out == ""


def test_writing_an_unsigned_log_imports_nothing_for_keys_or_plots(log):
    script = (
        "import sys; sys.modules['asammdf'] = None;"  # python-can imports it, and with it cryptography.
        "import dbw_supervisor, dbw_supervisor.audit as audit;"
        "assert 'structlog' not in sys.modules;"
        "audit.AuditedSupervisor(dbw_supervisor.load_policy('default'), sys.argv[1]).close();"
        "print({'cryptography', 'plotly', 'typer', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, log], text=True) == "set()\n"
