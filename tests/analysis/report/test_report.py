import math

import pytest

from dbw_supervisor.audit import AuditError, DriveBuilder, read_drive, write_report
from dbw_supervisor.charts import load_charts
from dbw_supervisor.protocol import SteeringReport
from tests.analysis.report.browser import CHROMIUM, evaluate

pytestmark = pytest.mark.rule("AUD-1")
in_browser = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on PATH")


@pytest.fixture
def page(tmp_path):
    return tmp_path / "report.html"


@in_browser
def test_the_page_draws_offline_and_zooms_on_one_time_axis(eventful, public_key, page):
    drive = read_drive(eventful[0], public_key)
    write_report(drive, page)
    seen = evaluate(
        page,
        """
        const texts = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent);
        const seen = {
          verdict: texts("#verdict.good"), legend: texts("#timeline .legendtext"),
          labels: [...timeline.querySelectorAll(".bartext")]
            .filter((each) => each.getBoundingClientRect().width > 10).map((each) => each.textContent),
          lanes: texts("#timeline .y4tick"),
          curves: texts("#timeline path.js-line").length, cards: texts(".disengagement h3"),
          rules: texts(".rules td:first-child"), axes: timeline._fullData.map((trace) => trace.xaxis),
        };
        dispatchEvent(new Event("beforeprint"));
        document.querySelectorAll("button[data-time]")[1].click();
        await new Promise((done) => setTimeout(done, 200));
        const closeUps = texts(".close-up .cartesianlayer").length;
        return { ...seen, closeUps, range: timeline.layout.xaxis.range };
        """,
    )
    assert seen["verdict"] == [drive.verdict] and "Signed with the given key" in drive.verdict
    assert seen["legend"] == ["asked", "allowed", "measured", "speed", "brake"] and seen["curves"] >= 5
    assert set(seen["lanes"]) == {*load_charts().charts, "findings"} and set(seen["axes"]) == {"x"}
    assert {"engaged", "overridden", "faulted"} <= set(seen["labels"])
    assert seen["cards"] == [
        "1. driver_override driver",
        "2. client_timeout supervisor",
        "3. module_fault kit",
    ]
    assert {"LIM-1", "LIM-6"} <= set(seen["rules"]) and seen["closeUps"] == 3
    time_s = drive.disengagements[1].time_s
    assert seen["range"] == pytest.approx([time_s - 5, time_s + 5], abs=0.001)


@in_browser
def test_text_stays_text_in_the_page_its_scripts_and_its_plots(page):
    text = '</script><!--<script><img src=x onerror="problems.push(1)"><a href="x">$css&amp;</a>\u2028'
    builder = DriveBuilder(text)
    builder.drive.vin, builder.drive.facts[text] = text, text
    builder.transition(0.0, text, "a", text, text, text)
    builder.finding(1.0, text, text, text, text)
    builder.notice(2.0, text)
    builder.transition(3.0, "system", "engaged", text, text, text, initiator=text)
    builder.message(9.0, SteeringReport())
    write_report(builder.finish(text, ok=False), page)
    seen = evaluate(
        page,
        """
        const curveNumber = timeline.data.findIndex((trace) => trace.name === "findings");
        Plotly.Fx.hover(timeline, [{ curveNumber, pointNumber: 0 }], "xy4");
        await new Promise((done) => setTimeout(done, 200));
        const text = (selector) => document.querySelector(selector).textContent;
        return {
          injected: document.querySelectorAll("img, a[href='x'], svg a").length,
          texts: ["h1", "#verdict.bad", ".disengagement p", ".y4tick", ".rules td"].map(text),
          hover: text(".hovertext"),
        };
        """,
    )
    assert seen["injected"] == 0
    assert seen["texts"] == [text] * 5 and text in seen["hover"]


@in_browser
def test_an_hours_drive_stays_small_and_keeps_its_spike(page):
    builder = DriveBuilder("an hour")
    for index in range(180_000):
        angle_deg = 444.0 if index == 77_777 else 30 * math.sin(index / 70)
        builder.message(index * 0.02, SteeringReport(angle_deg=angle_deg, speed_mps=10 + math.sin(index)))
        if index % 6000 == 5999:
            builder.transition(index * 0.02, "system", "engaged", "overridden", "driver_override")
    write_report(builder.finish("fine", ok=True), page)
    count, peak = evaluate(page, "const y = timeline.data[0].y; return [y.length, Math.max(...y)];")
    assert count < 25_000 and peak == 444


def test_a_report_never_replaces_a_log_or_a_key(eventful, key):
    drive = read_drive(eventful[0], plots=False)
    for path in (eventful[0], key):
        before = path.read_bytes()
        with pytest.raises(AuditError, match="never overwritten"):
            write_report(drive, path)
        assert path.read_bytes() == before
