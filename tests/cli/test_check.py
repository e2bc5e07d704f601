import csv
import gzip
import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from dbw_supervisor.assurance.rig import Rig
from dbw_supervisor.audit import AuditedSupervisor
from dbw_supervisor.cli.main import app
from dbw_supervisor.policy import load_policy
from dbw_supervisor.protocol import Id
from dbw_supervisor.recordings import Frame, open_recording
from tests.analysis.test_fleet import local_cluster
from tests.assurance.wire.clients import brake, cruise, idle, steer, throttle, write_log
from tests.assurance.wire.violations import VIOLATIONS, engaged
from tests.recordings.vendor_topics import TOPIC_WRITERS, published
from tests.recordings.writers import WRITERS, screen_text

FINDINGS = ("status", "counts", "engagements", "events", "violations", "unjudged", "firmware", "duration_s")


def run(*arguments, **options):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False, **options)


def checked(*arguments):
    return json.loads(run("check", *arguments, "--json").stdout)


def findings(*arguments):
    (file,) = checked(*arguments)["files"]
    return {name: file[name] for name in FINDINGS}


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert run("demo", "--fast", "--out", folder).exit_code == 0
    return folder


@pytest.fixture(scope="module")
def demo_as_checked(demo):
    """Under a policy that the demo breaks, so that there are violations to compare too."""
    with open_recording(demo / "bus.log") as recording:
        return list(recording), findings(demo / "bus.log", "--policy", "low-speed")


@pytest.fixture
def good(tmp_path):
    return write_log(engaged().run(0.5, cruise()).run(0.2, idle()).frames, tmp_path / "good.log")


@pytest.fixture
def archive(tmp_path, monkeypatch, good):
    monkeypatch.chdir(tmp_path)
    folder = Path("archive")
    (folder / "monday").mkdir(parents=True)
    (folder / "good.log.gz").write_bytes(gzip.compress(good.read_bytes()))
    (folder / "cut.log").write_bytes(good.read_bytes()[:-6])
    (folder / "empty.log").touch()
    (folder / "notes.txt").write_text("Rain.\n")
    for number, name in enumerate(("floors it", "dies")):
        write_log(VIOLATIONS[name][0]().frames, folder / "monday" / f"{number}.log")
    return folder


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_findings(demo_as_checked, tmp_path, name):
    (frames, expected), (file_name, write) = demo_as_checked, WRITERS[name]
    write(frames, tmp_path / file_name)
    assert expected["violations"] and expected["events"]
    assert findings(tmp_path / file_name, "--policy", "low-speed") == expected


@pytest.mark.parametrize("name", ["ros1", "ros2 sqlite", "dotted columns"])
def test_decoded_topics_give_the_same_findings_and_a_report(demo_as_checked, tmp_path, name):
    (frames, expected), page = demo_as_checked, tmp_path / "drive.html"
    path = TOPIC_WRITERS[name](published(frames), tmp_path / "drive")
    report = ["--report", page] if name == "ros1" else []
    found = findings(path, "--policy", "low-speed", "--platform", "ford_cd4", *report)
    for key in ("status", "counts", "engagements", "events", "violations"):
        assert found[key] == expected[key]
    assert "decoded topics" in found["unjudged"]["raw_frames"]
    assert not report or "rebuilt from the driver" in page.read_text()


def test_the_demo_matches_its_audit_log(demo):
    records = [json.loads(line) for line in (demo / "audit.jsonl").read_text().splitlines()]
    system = [record for record in records if record["event"] == "transition" and record["chart"] == "system"]
    starts = [record["time_s"] for record in system if record["to"] == "engaged"]
    ends = [record for record in system if record["from"] == "engaged"]
    overrides = [record["time_s"] for record in system if record["cause"] == "driver_override"]
    found = findings(demo / "bus.log", "--policy", "watchdog")

    def times(items, key):
        return pytest.approx([item[key] for item in items], abs=0.1)

    assert len(starts) > 1 and overrides
    # The supervisor breaks no rule. A throttle that sticks does.
    stuck = ["throttle_output" for end in ends if end["cause"] == "runaway"]
    assert [violation["property"] for violation in found["violations"]] == stuck
    assert starts == times(found["engagements"], "start_s")
    assert [end["time_s"] for end in ends] == times(found["engagements"], "end_s")
    assert overrides == times([event for event in found["events"] if event["kind"] == "override"], "time_s")
    # The bus shows that the supervisor stopped the car, but not why.
    causes = [re.sub("client_timeout|runaway", "announced_stop", end["cause"]) for end in ends]
    assert causes == [engagement["cause"] for engagement in found["engagements"]]


def test_the_report_and_the_csv_are_the_audits(demo, tmp_path):
    ours, theirs, page = tmp_path / "check.csv", tmp_path / "audit.csv", tmp_path / "check.html"
    assert (
        run("check", demo / "bus.log", "--csv", ours, "--report", page, "--policy", "low-speed").exit_code
        == 1
    )
    run("audit", "export", demo / "audit.jsonl", "--out", theirs)
    ours, theirs = read_csv(ours), read_csv(theirs)
    assert len(ours) == len(theirs) == page.read_text().count('class="card disengagement"')
    assert "throttle_above_speed" in page.read_text()
    for our, their in zip(ours, theirs, strict=True):
        assert list(our) == list(their) and our["vin"] == their["vin"]
        # The bus and the log see the start of an engagement up to 0.1 s apart, at up to 10 m/s.
        for column, apart in (("speed_mps", 0.1), ("distance_engaged_m", 1), ("time_engaged_s", 0.1)):
            assert float(our[column]) == pytest.approx(float(their[column]), abs=apart)


def test_a_violation_exits_1_with_its_time_and_rule(tmp_path):
    result = run("check", write_log(VIOLATIONS["floors it"][0]().frames, tmp_path / "bad.log"))
    assert result.exit_code == 1
    assert re.search(
        r"1\.\d+ s  VIOLATION  the throttle asked 0.900; .* \(throttle_limit, LIM-5\)", result.stdout
    )


def test_standard_input(good):
    result = run("check", "-", input=good.read_bytes())
    assert result.exit_code == 0
    assert "1 engagement, 0 overrides" in result.stdout


@pytest.mark.parametrize("damage", [lambda log: log[:-6], lambda log: gzip.compress(log)[:-20]])
def test_a_cut_file_is_never_a_clean_pass(good, damage):
    good.write_bytes(damage(good.read_bytes()))
    result = run("check", good)
    assert result.exit_code == 1
    assert (
        "is cut" in result.stderr and "Not a clean pass" in result.stdout and "1 engagement" in result.stdout
    )


def test_violations_before_a_ruined_line_still_stand(tmp_path):
    path = write_log(engaged().run(30, [steer(), brake(), throttle(0.9)]).frames, tmp_path / "bad.log")
    path.write_text(path.read_text() + "ruined\n(1800000000.000000) can0 065#0000000000000000\n")
    result = run("check", path)
    assert result.exit_code == 1
    assert "bad.log, line" in result.stderr and "throttle_limit" in result.stdout


@pytest.mark.parametrize("channel", [[], ["--channel", "can0"]])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("(1.000000) can0 123#00\n", "no by-wire traffic"),
        ("(1.000000) can0 100#0000000000000000\n", "DBW2"),
        (screen_text([Frame(None, Id.STEERING_REPORT, bytes(8))]), "needs timestamps"),
        (None, "No such file"),
    ],
)
def test_what_cannot_be_checked_exits_2(tmp_path, text, message, channel):
    if text is not None:
        (tmp_path / "drive.log").write_text(text)
    result = run("check", tmp_path / "drive.log", *channel)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_user_may_name_the_kit(tmp_path):
    frames = engaged().run(0.3, [steer(30, rate_degps=140), brake(), throttle()]).frames
    path = write_log([frame for frame in frames if frame.id != Id.VERSION], tmp_path / "drive.log")
    unnamed, named = findings(path), findings(path, "--firmware", "2.1.0", "--brake", "pedal_emulator")
    assert (unnamed["status"], named["status"]) == ("violations", "clean")
    assert {"firmware", "steering_angle"} <= unnamed["unjudged"].keys() - named["unjudged"].keys()
    assert "steering_angle" not in findings(path, "--platform", "ford_u6")["unjudged"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("archive --policy nonesuch", "nonesuch"),
        ("archive --firmware 2.x", "no firmware version"),
        ("archive --report out.html", "of one recording"),
        ("archive -", "standard input"),
        ("archive --csv good.log", "never overwritten"),
        ("archive --csv archive/empty.log", "never overwritten"),
        ("good.log --csv out --report out", "the same file"),
        ("good.log --csv nowhere/out.csv", "no folder"),
        ("bare", "no recording in bare"),
    ],
)
def test_bad_usage_exits_2_before_any_work(archive, arguments, message):
    Path("bare").mkdir()
    result = run("check", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_folder_gives_one_summary_and_one_csv_despite_bad_files(archive, monkeypatch):
    monkeypatch.setattr("dbw_supervisor.cli.progress.LINE_PERIOD_S", 0)
    result = run("check", archive, "--csv", "out.csv")
    assert result.exit_code == 1
    assert "5 files: 1 clean, 2 with violations, 1 incomplete, 1 not checked." in result.stdout
    assert "checking: 20%" in result.stderr and "checking: 100%" in result.stderr
    assert [row["cause"] for row in read_csv(Path("out.csv"))] == [
        "released",
        "released",
        "record_ends",
        "command_timeout",
    ]
    assert run("check", archive / "good.log.gz", archive / "empty.log").exit_code == 2


def test_a_file_name_stays_text(good):
    named = good.rename(good.with_name("\x1b[31m.log"))
    assert "\x1b" not in run("check", named, color=True).output + run("check", named, good, color=True).output


@pytest.fixture(scope="module")
def dask_address():
    """Its worker stays in the folder where the tests began, while they move to their own."""
    with local_cluster() as cluster:
        yield cluster.scheduler_address


@pytest.mark.realtime
def test_processes_and_dask_give_what_one_job_gives(dask_address, archive):
    expected = checked(archive, "--jobs", 1, "--csv", "one.csv")
    assert expected["summary"]["by_property"] == {"period": 1, "throttle_limit": 1}
    assert checked(archive, "--jobs", 2) == expected
    assert checked(archive, "--dask", dask_address, "--csv", "dask.csv") == expected
    assert read_csv(Path("dask.csv")) == read_csv(Path("one.csv"))


@pytest.mark.realtime
def test_audit_replay_takes_a_fleet_too(dask_address, archive):
    for name in ("a.jsonl", "b.jsonl"):
        rig = Rig(core=AuditedSupervisor(load_policy("default"), archive / name, simulated=True))
        rig.wait_ready()
        rig.engage()
        rig.core.close()
    altered = archive / "b.jsonl"
    altered.write_bytes(altered.read_bytes().replace(b'"engaging"', b'"engaginG"'))
    (archive / "c.jsonl").write_text("No log.\n")

    def replayed(*options):
        result = run("audit", "replay", *sorted(archive.glob("*.jsonl")), "--json", *options)
        return result.exit_code, json.loads(result.stdout)

    expected = replayed()
    assert expected[1]["summary"] == {"identical": 1, "not_identical": 1, "not_replayed": 1}
    assert replayed("--jobs", 2) == replayed("--dask", dask_address) == expected


def test_the_json_keeps_its_shape(good):
    frozen = json.loads((Path(__file__).parents[1] / "analysis/check/frozen/format-1.json").read_text())
    frames = VIOLATIONS["keeps on after the wheel is grabbed"][0]().frames

    def shape(value):
        if isinstance(value, dict):
            return {key: shape(each) for key, each in value.items()}
        return [shape(each) for each in value] if isinstance(value, list) else type(value)

    frozen["files"][0]["violations"][0] |= {"duration_s": 0.0, "worst": None}  # Added since.
    found = checked(write_log(frames, good))
    unjudged, once_unjudged = (each["files"][0].pop("unjudged") for each in (found, frozen))
    assert shape(found) == shape(frozen)
    assert shape(unjudged).items() >= shape(once_unjudged).items()  # Each new property may add a key.


def test_the_manuals_examples_run(demo, archive):
    Path("drive.log").write_bytes((demo / "bus.log").read_bytes())
    page = (Path(__file__).parents[2] / "docs/check.md").read_text()
    examples = re.findall(r"^dbw-supervisor (check .*)", page, re.MULTILINE)
    assert len(examples) >= 3
    for example in examples:
        assert "engagements" in run(*shlex.split(example)).stdout


@pytest.mark.reference
def test_real_recordings(shared):
    manual = run("check", shared / "recordings/manual-drive.log")
    assert manual.exit_code == 0
    assert "3,555 frames" in manual.stdout and "no commands to judge" in manual.stdout
    stock = run("check", shared / "recordings/stock-ford-bus.log")
    assert stock.exit_code == 2 and "no by-wire traffic" in stock.stderr
