"""The cars whose geometry the policy must give."""

import pytest

from dbw_supervisor.policy import Brake, Shift, Steer, Throttle, TurnSignal, load_policy
from tests.support.bench import Bench, hold, sends

each_car = pytest.mark.parametrize(
    ("model", "platform"), [("f150", "ford_p5"), ("transit_connect", "ford_c1")]
)


def refusal(model):
    bench = Bench("default", model)
    bench.run(0.2)
    assert bench.sent() == []
    return next(each.message for each in bench.status.blockers if each.code == "unsupported_kit")


@pytest.mark.rule("BUS-1", "BUS-2")
@each_car
def test_the_lines_that_the_refusal_shows_let_the_car_drive(model, platform, tmp_path):
    lines = refusal(model).partition("\n")[2].replace("METRES", "3.0").replace("RATIO", "15")
    (tmp_path / "car.yaml").write_text(f"format_version: 1\nextends: default\n{lines}\n")
    bench = Bench.engaged(load_policy(tmp_path / "car.yaml"), model, client=hold)
    assert (bench.status.kit.platform, bench.status.kit.brake_kind) == (platform, "acc_aeb")
    bench.run(0.5, hold)
    assert bench.submit(Shift(gear="drive"))
    bench.run(1, hold)
    bench.run(3, sends(Steer.from_degrees(40), Brake(decel_mps2=0), Throttle(fraction=0.08)))
    assert (bench.mode, bench.car.wheel_angle_deg) == ("engaged", pytest.approx(40, abs=1))
    assert bench.car.speed_mps > 1


def test_the_hazard_lights_are_shown_and_cannot_be_commanded():
    bench = Bench.ready()
    bench.car.driver.signal("hazard")
    bench.run(0.1)
    assert bench.status.vehicle.turn_signal == "hazard"
    with pytest.raises(ValueError, match="hazard"):
        TurnSignal(side="hazard")
