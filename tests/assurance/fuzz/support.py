from pathlib import Path

from dbw_supervisor.assurance.fuzz.actions import Client, Request, Wait
from dbw_supervisor.assurance.fuzz.scenario import Scenario
from dbw_supervisor.charts import compose, load_charts
from dbw_supervisor.policy import Steer, Throttle, load_policy
from dbw_supervisor.sim import CarConfig

FROZEN = Path(__file__).parent / "frozen" / "format-1.yaml"
SOON, LATER = Wait(seconds=0.3), Wait(seconds=1.5)
ENGAGE = (
    Wait(seconds=0.1),
    Client(steer=Steer(angle_rad=0.1), throttle=Throttle(fraction=0.2)),
    Request(name="engage"),
    Wait(seconds=0.2),
)


def driving(
    *actions, policy="default", speed_mps=10.0, grade=0.0, full_bus=False, missing_reports=(), **more
):
    car = CarConfig(
        gear="drive", speed_mps=speed_mps, grade=grade, full_bus=full_bus, missing_reports=missing_reports
    )
    return Scenario(load_policy(policy), car, (*ENGAGE, *actions), **more)


def charts_without_a_chime():
    """The shipped charts, but no change of mode is announced."""
    documents = load_charts().documents()
    for transition in documents["system"]["sense"]:
        if transition.get("to"):
            transition["emits"] = [signal for signal in transition.get("emits", ()) if signal != "handover"]
    return compose(documents)
