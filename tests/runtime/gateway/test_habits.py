"""What ordinary ROS stacks do, through the gateway, judged by what the simulated car does."""

import re
from pathlib import Path

import pytest

from dbw_supervisor import load_policy
from dbw_supervisor.assurance.gateway.clients import VendorDriver, VendorUlc
from dbw_supervisor.assurance.gateway.frames import BRAKE, MODULES, STEERING, THROTTLE, gear_frame
from dbw_supervisor.assurance.gateway.rig import GatewayRig
from dbw_supervisor.sim import CarConfig

MANUAL = Path(__file__).parents[3] / "docs" / "gateway.md"


class Scene(GatewayRig):
    def __init__(self, client=None, policy="default", **car):
        self.client = client or VendorDriver()
        self.plan = self.client.plan
        config = CarConfig.mkz(**{"gear": "drive", "speed_mps": 8, "full_bus": False, **car})
        super().__init__(self.client, policy, config)
        self.run(1.5)

    def enable(self, seconds=0.3):
        self.client.enable()
        self.run(seconds)
        return self

    def engaged(self):
        assert self.enable().drives, self.gateway.told
        return self

    def put_gears(self, gears, period_s=0.02):
        for gear in gears:
            self.gateway.put(gear_frame(gear), now=self.now)
            self.run(period_s)

    @property
    def enabled(self):
        return [each.enabled for each in (self.car.brake, self.car.throttle, self.car.steering)]

    @property
    def drives(self):
        return all(self.enabled) and self.client.enabled and self.status.mode == "engaged"

    def told_of(self, kind):
        return list(dict.fromkeys(each.reason.code for each in self.gateway.told if each.kind == kind))


def at_a_red_light(client=None, **options):
    scene = Scene(client, speed_mps=0, **options)
    scene.plan.brake = 0.4
    scene.engaged().run(1.5)
    assert scene.car.speed_mps == 0
    return scene


@pytest.mark.rule("GW-3", "LIM-4")
def test_clearing_only_the_throttles_enable_rests_it_while_the_car_brakes_and_steers_on():
    scene = Scene()
    scene.plan.angle_deg, scene.plan.throttle = 40, 0.15
    scene.engaged().run(1)
    speed_mps = scene.car.speed_mps
    scene.plan.brake, scene.client.switched_on = 0.4, (BRAKE, STEERING)
    scene.run(1.5)
    assert scene.drives and not scene.car.chimes and scene.car.throttle_fraction == 0
    assert scene.car.speed_mps < speed_mps - 2 and scene.car.wheel_angle_deg == pytest.approx(40, abs=2)


@pytest.mark.rule("GW-2", "GW-3")
@pytest.mark.parametrize("steering", ["direct", "none"])
def test_a_stack_that_enables_one_pedal_at_a_time_engages_swaps_them_and_disables_quietly(steering, tmp_path):
    (tmp_path / "p.yaml").write_text(f"format_version: 1\nextends: default\naxes: {{steering: {steering}}}\n")
    scene = Scene(policy=tmp_path / "p.yaml", gear="park", speed_mps=0)
    scene.plan.brake, scene.plan.throttle = 0.3, 0.1
    for pedal in (THROTTLE, BRAKE, THROTTLE, BRAKE):
        scene.client.switched_on = (pedal, STEERING) if steering == "direct" else (pedal,)
        scene.enable(0.8)
        assert (scene.car.throttle_fraction > 0, scene.car.brake.command.value > 0) == (
            pedal == THROTTLE,
            pedal == BRAKE,
        )
    scene.client.disable()
    scene.run(0.07)
    assert not any(scene.enabled) and not scene.car.chimes and not scene.told_of("refused")


@pytest.mark.rule("GW-3")
def test_a_swap_of_the_pedals_enables_survives_a_late_frame():
    scene = Scene()
    scene.client.switched_on = (THROTTLE, STEERING)
    scene.engaged().plan.brake = 0.3
    scene.client.switched_on, scene.client.modules = (BRAKE, STEERING), (THROTTLE, STEERING)
    scene.run(0.02)
    scene.client.modules = MODULES
    scene.run(1)
    assert scene.drives and scene.car.braking_mps2 > 1


@pytest.mark.rule("GW-3", "GW-5", "REA-8")
@pytest.mark.parametrize("kept", [(STEERING,), (BRAKE, THROTTLE), (BRAKE,)])
def test_any_other_partial_drop_is_heard_and_makes_the_client_drop_out_at_once(kept):
    scene = Scene().engaged()
    scene.client.switched_on = kept
    scene.run(0.09)
    assert not scene.client.enabled and not scene.status.active
    scene.run(0.2)
    assert not any(scene.enabled) and "partly_disabled" in scene.told_of("warning")
    assert scene.car.chimes


@pytest.mark.rule("GW-4", "REA-4")
@pytest.mark.parametrize("period_s", [0.02, 0.1])
@pytest.mark.parametrize("throttle", [0, 0.2])
def test_a_brake_stream_that_dies_at_a_red_light_is_a_timeout_and_the_car_stays(period_s, throttle):
    scene = at_a_red_light(VendorDriver(period_s))
    position_m = scene.car.position_m
    scene.client.modules, scene.plan.throttle = (THROTTLE, STEERING), throttle
    scene.run(2)
    assert scene.car.position_m == position_m and scene.car.chimes and not scene.client.enabled
    assert scene.status.last_disengagement.cause == "client_timeout"


@pytest.mark.rule("GW-4", "REA-4")
@pytest.mark.parametrize("switched_on", [MODULES, (THROTTLE, STEERING)])
def test_a_brake_stream_that_dies_under_way_stops_the_car_even_if_it_was_at_rest(switched_on):
    scene = Scene(speed_mps=3)
    scene.plan.throttle, scene.client.switched_on = 0.1, switched_on
    scene.engaged().client.modules = (THROTTLE, STEERING)
    scene.run(3.5)
    assert scene.car.speed_mps == 0 and scene.car.chimes


@pytest.mark.rule("GW-4", "REA-4")
def test_a_pedal_that_is_streamed_with_enable_low_does_not_keep_a_dead_one_alive():
    scene = Scene(speed_mps=3)
    scene.client.switched_on = (THROTTLE, STEERING)
    scene.engaged().client.modules = (BRAKE, STEERING)
    scene.run(3.5)
    assert scene.car.speed_mps == 0 and scene.car.chimes


@pytest.mark.rule("GW-4", "LIM-5")
def test_one_pedal_at_a_time_keeps_working_and_loses_no_throttle():
    scene = Scene(VendorDriver(modules=(THROTTLE, STEERING)))
    scene.plan.throttle, scene.plan.brake = 0.05, 0.2
    scene.engaged()
    for _ in range(2):
        scene.client.modules = (BRAKE, STEERING)
        scene.run(1)
        assert scene.car.braking_mps2 > 0.7 and scene.car.throttle_fraction == 0
        scene.client.modules = (THROTTLE, STEERING)
        scene.run(0.06)
        assert scene.car.throttle.command.value > 0 and scene.car.brake.command.value == 0
        scene.run(1)
    assert scene.drives and not scene.car.chimes
    scene.client.modules = (BRAKE, STEERING)
    scene.run(0.1)
    scene.client.disable()
    scene.run(0.05)
    assert not scene.status.active and not scene.told_of("warning")


@pytest.mark.rule("GW-4", "LIM-4")
def test_a_throttle_that_joins_a_slow_brake_stream_does_not_lift_the_brake():
    scene = at_a_red_light(VendorDriver(0.1, modules=(BRAKE, STEERING)))
    scene.client.modules = MODULES
    for _ in range(40):
        scene.run(0.01)
        assert scene.car.brake.command.value > 0


@pytest.mark.rule("GW-6", "ENG-5")
@pytest.mark.parametrize("only_while_enabled", [False, True])
@pytest.mark.parametrize("wait_s", [0.3, 4])
def test_a_car_at_rest_passes_from_the_drivers_foot_to_the_stacks_brake(wait_s, only_while_enabled):
    scene = Scene(VendorDriver(only_while_enabled=only_while_enabled), speed_mps=0)
    scene.plan.brake = 0.3
    scene.car.driver.press_brake()
    scene.run(1.5)
    start_m = scene.car.position_m[0]
    scene.enable(wait_s)
    scene.car.driver.let_go()
    scene.run(2)
    assert scene.drives and scene.car.position_m[0] - start_m < 0.01


@pytest.mark.rule("GW-6", "ENG-5")
def test_a_foot_that_lifts_slowly_hands_over_too():
    scene = Scene(speed_mps=0)
    scene.plan.brake = 0.3
    scene.car.driver.press_brake()
    scene.run(1)
    scene.enable()
    for torque_nm in range(600, -1, -20):
        scene.car.driver.press_brake(torque_nm)
        scene.run(0.03)
    scene.run(1.5)  # It creeps under the lifting foot, as any car does, until the stack's brake has built up.
    assert scene.drives and scene.car.speed_mps == 0 and scene.car.position_m[0] < 0.25


@pytest.mark.rule("GW-5", "REA-8")
@pytest.mark.parametrize("firmware", ["2.3.0", "2.5.0"])
@pytest.mark.parametrize("cause", ["door_open", "old_clear", "partly_enabled"])
def test_a_refusal_is_heard_or_logged_as_unheard(cause, firmware):
    scene = Scene(steering_firmware=firmware)
    if cause == "door_open":
        scene.car.driver.open_door()
    elif cause == "old_clear":
        scene.car.driver.press_brake(300)
    else:
        scene.client.switched_on = (STEERING,)
    scene.run(0.2)
    scene.enable(1.2)
    scene.car.driver.let_go()
    scene.run(0.7)
    assert scene.told_of("refused") == [cause] and not scene.client.enabled and not any(scene.enabled)
    heard = firmware == "2.5.0"  # Before ALERT, only a module that is enabled can chime.
    assert (len(scene.car.chimes), scene.told_of("warning")) == (heard, [] if heard else ["refusal_unheard"])


@pytest.mark.rule("GW-6")
def test_a_request_that_grew_old_on_the_move_is_not_renewed_by_coming_to_rest():
    scene = Scene(speed_mps=4)
    scene.car.driver.press_brake()
    scene.run(0.2)
    scene.enable(4)
    assert scene.car.speed_mps == 0
    scene.car.driver.let_go()
    scene.run(0.5)
    assert scene.told_of("refused") == ["old_clear"] and not any(scene.enabled)


@pytest.mark.rule("GW-6")
def test_a_withdrawn_request_is_forgotten():
    scene = Scene()
    scene.car.driver.press_brake(300)
    scene.run(0.2)
    scene.enable(1.5).client.disable()
    scene.car.driver.let_go()
    scene.run(0.6)
    assert scene.enable().drives and not scene.told_of("refused")


@pytest.mark.rule("GW-6")
def test_a_stack_may_switch_itself_on_long_after_the_enable_and_again_after_an_override():
    scene = Scene()
    for _ in range(2):
        scene.client.switched_on = ()
        assert not any(scene.enable(1.5).enabled)
        scene.client.switched_on = MODULES
        scene.run(0.3)
        assert scene.drives
        scene.car.driver.grab_wheel()
        scene.run(0.2)
        scene.car.driver.let_go()
        scene.run(0.5)
    assert not scene.told_of("refused")


@pytest.mark.rule("GW-2")
def test_a_stack_that_publishes_only_while_enabled_engages_at_once_however_slowly_it_starts():
    scene = Scene(VendorDriver(only_while_enabled=True)).engaged()
    scene.car.driver.grab_wheel()
    scene.run(0.2)
    scene.car.driver.let_go()
    scene.run(0.5)
    scene.client.modules = ()
    scene.enable(2)
    scene.client.modules = MODULES
    scene.run(0.3)
    assert scene.drives and not scene.told_of("refused")


@pytest.mark.rule("GW-2", "GW-5")
def test_a_stack_that_hung_and_wakes_with_enable_high_does_not_get_the_car_back():
    scene = at_a_red_light()
    scene.gateway.client, scene.plan.throttle, scene.plan.brake = None, 0.3, 0
    scene.run(2)
    assert scene.gateway.life_cycle.reset(scene.now)
    scene.run(2)
    scene.client.hear = lambda report: None
    scene.gateway.client = scene.client
    scene.run(1)
    assert scene.car.speed_mps == 0 and scene.told_of("refused") == ["held_enable"]


@pytest.mark.rule("GW-3", "REA-4")
def test_disabling_by_silence_is_a_stop_since_a_crash_looks_the_same():
    scene = Scene(VendorDriver(only_while_enabled=True), speed_mps=3).engaged()
    scene.client.disable()
    scene.run(3)
    assert scene.car.speed_mps == 0 and scene.car.brake.enabled and scene.car.chimes


@pytest.mark.rule("GW-3", "REA-4")
@pytest.mark.parametrize("way", ["in_park", "by_policy"])
def test_disabling_by_silence_releases_with_no_reset(way, tmp_path):
    (tmp_path / "p.yaml").write_text(re.search(r"```yaml\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1])
    options = {"gear": "park", "speed_mps": 0} if way == "in_park" else {"policy": tmp_path / "p.yaml"}
    scene = Scene(VendorDriver(only_while_enabled=True), **options).engaged()
    scene.client.disable()
    scene.run(1.5)
    assert not any(scene.enabled) and (scene.car.chimes or way == "in_park")
    assert scene.enable().drives


@pytest.mark.rule("GW-3", "REA-6")
@pytest.mark.parametrize("besides", ["fault", "operator", "shift"])
def test_silence_in_park_releases_nothing_that_is_held_for_another_cause(besides):
    scene = at_a_red_light(gear="park")
    if besides == "shift":
        scene.car.faults.slow_shifts(1.5)
        scene.put_gears(["drive"], 0.3)
    scene.gateway.client = None
    scene.run_until(lambda: scene.status.mode != "engaged", 1)
    if besides == "fault":
        scene.car.faults.drop_out("steering")
    elif besides == "operator":
        scene.gateway.life_cycle.stop(scene.now)
    scene.run(2.5)
    assert scene.car.brake.enabled and scene.car.speed_mps == 0


@pytest.mark.rule("LIM-9")
@pytest.mark.parametrize("limit_mps2", [0.5, 3.0])
def test_the_tighter_of_the_clients_and_the_policys_ulc_limits_wins(limit_mps2):
    client = VendorUlc()
    client.limits, client.speed_mps = (limit_mps2,), 15
    scene = Scene(client, "ulc", speed_mps=3).enable(1)
    speed_mps = scene.car.speed_mps
    scene.run(2)
    expected_mps2 = min(limit_mps2, load_policy("ulc").ulc.max_accel_mps2)
    assert (scene.car.speed_mps - speed_mps) / 2 == pytest.approx(expected_mps2, rel=0.2)


@pytest.mark.rule("LIM-9")
def test_the_clients_ulc_limits_end_a_second_after_their_last_frame_as_on_the_kit():
    client = VendorUlc()
    client.limits, client.speed_mps = (0.5,), 15
    scene = Scene(client, "ulc", speed_mps=3).enable()
    client.limits = ()
    scene.run(0.9)
    assert scene.car.accel_mps2 < 0.7
    scene.run(1.5)
    assert scene.car.accel_mps2 > 1.1


@pytest.mark.rule("LIM-6")
@pytest.mark.parametrize(
    ("gears", "period_s"),
    [
        (["drive"] * 20 + ["park"] + ["drive"] * 20, 0.02),
        (["drive"] * 4 + ["park"] + ["drive"] * 4, 0.1),
        (["reverse", "drive"] * 50, 0.02),
        (["reverse", "reverse", "neutral", "drive"] * 8, 0.05),
    ],
)
def test_a_gear_that_is_contradicted_at_once_is_not_obeyed(gears, period_s):
    scene = at_a_red_light()
    scene.put_gears(gears, period_s)
    scene.run(1)
    assert scene.car.gear == "drive" and not [each for each in scene.transitions if each.chart == "shift"]


@pytest.mark.rule("LIM-6")
@pytest.mark.parametrize("gears", [["park"], ["drive"] * 5 + ["park"], [None, "park", None, None]])
def test_one_lone_gear_frame_still_shifts(gears):
    scene = at_a_red_light()
    scene.put_gears(gears)
    scene.run(1.2)
    assert scene.car.gear == "park"


@pytest.mark.rule("REA-4", "GW-5")
def test_the_client_steers_through_a_steering_excess_stop_and_drops_out_at_rest():
    scene = Scene().engaged()
    scene.plan.angle_deg, scene.plan.throttle = 450, 0.1
    scene.run_until(lambda: scene.status.mode == "stopping", 3)
    scene.run(0.3)
    assert scene.status.last_disengagement.cause == "steering_excess" and scene.car.chimes
    assert scene.car.wheel_angle_deg > 80
    scene.plan.angle_deg = 0
    scene.run(1.5)
    assert scene.car.speed_mps > 1 and abs(scene.car.wheel_angle_deg) < 5 and scene.client.enabled
    scene.run(4)
    assert scene.car.speed_mps == 0 and not scene.client.enabled
