from collections import Counter

import can
import pytest

from dbw_supervisor.protocol import SteeringReport, Version, WheelSpeeds, decode, encode_data

pytestmark = pytest.mark.reference


def frames_of(path):
    with can.LogReader(path) as reader:
        return list(reader)


def test_a_manual_drive_decodes_to_its_known_figures(shared):
    frames = frames_of(shared / "recordings" / "manual-drive.log")
    messages = [decode(frame) for frame in frames]
    assert Counter(map(type, messages)) == {SteeringReport: 1185, WheelSpeeds: 2370}
    reports = [message for message in messages if isinstance(message, SteeringReport)]
    assert min(report.angle_deg for report in reports) == -20.4
    assert max(report.speed_mps for report in reports) * 3.6 == pytest.approx(22.79)
    assert not any(value is True for report in reports for value in report)
    assert [encode_data(message) for message in messages] == [frame.data for frame in frames]


def test_a_stock_ford_bus_shares_ids_with_the_kit_but_has_no_version_frame(shared):
    messages = [decode(frame) for frame in frames_of(shared / "recordings" / "stock-ford-bus.log")]
    assert len(messages) == 3636
    assert any(messages)
    assert not any(isinstance(message, Version) for message in messages)
