import re

import pytest

from dbw_supervisor import Accelerate, Throttle
from dbw_supervisor.testing import Rig
from tests.docs.traceability import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def python_examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES if f"({page.relative_to(ROOT)})" not in readme] == ["README.md"]


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w/.]*)`", page)
    assert len(paths) > 30
    assert [p for p in paths if not (ROOT / p).exists() and not (ROOT / "supervisor" / p).exists()] == []


@pytest.mark.parametrize("example", python_examples(ROOT / "docs" / "api.md")[1:], ids=["rule", "core"])
def test_the_api_pages_examples_keep_their_own_assertions(example):
    assert "assert " in example
    exec(example, {})


@pytest.mark.parametrize(
    ("asked", "allowed"),
    [
        (Throttle(pedal=0.2), Throttle(pedal=0.2)),
        (Throttle(pedal=0.5), Throttle(pedal=0.22)),
        (Throttle(fraction=0.05), Throttle(fraction=0.05)),
        (Throttle(fraction=0.5), Throttle(fraction=0.1)),
        (Accelerate(accel_mps2=0.5), Accelerate(accel_mps2=0.5)),
        (Accelerate(accel_mps2=1.5), Accelerate(accel_mps2=1.0)),
    ],
    ids=repr,
)
def test_the_geofence_takes_every_way_to_accelerate(asked, allowed):
    names, seen = {}, []
    exec(python_examples(ROOT / "docs" / "api.md")[1], names)
    assert not names["rig"].submit(asked)

    rig = Rig("default", rules=[names["geofence"], lambda command, _: seen.append(command)])
    rig.car.faults.wrong_value("gps_position", "latitude_deg", 41.9)
    rig.run_until(lambda: rig.status.vehicle.latitude_deg is not None and not rig.status.blockers, 5)
    assert rig.engage()
    assert rig.submit(asked)
    assert seen == [allowed]
