"""What happens in the car, as events that a person or a program can read."""

from typing import Any

from .car import SimulatedCar

Event = dict[str, Any]


def event(car: SimulatedCar, kind: str, text: str, **details: Any) -> Event:
    return {"time_s": round(car.now, 3), "event": kind, "text": text, **details}


def status(car: SimulatedCar) -> Event:
    modules = (car.brake, car.throttle, car.steering)
    enabled = [module.name for module in modules if module.enabled]
    overridden = [module.name for module in modules if module.override]
    watchdog = car.watchdog
    text = (
        f"{car.gear}, {car.speed_mps:.1f} m/s, wheel {car.wheel_angle_deg:.0f} deg, "
        f"braking {car.braking_mps2:.1f} m/s^2; enabled: {', '.join(enabled) or 'none'}; "
        f"overridden: {', '.join(overridden) or 'none'}; "
        f"watchdog: {watchdog.source or ('armed' if watchdog.armed else 'not armed')}; "
        f"chimes: {len(car.chimes)}"
    )
    return event(
        car,
        "status",
        text,
        gear=car.gear,
        speed_mps=round(car.speed_mps, 3),
        wheel_angle_deg=round(car.wheel_angle_deg, 1),
        braking_mps2=round(car.braking_mps2, 3),
        turn_signal=car.turn_signal,
        enabled=enabled,
        overridden=overridden,
        watchdog_armed=watchdog.armed,
        watchdog_source=watchdog.source,
        watchdog_braking=watchdog.braking,
        chimes=len(car.chimes),
    )


class ChangeTracker:
    """Finds what has changed between one look at the car and the next."""

    def __init__(self, car: SimulatedCar) -> None:
        self._car = car
        self._previous = self._facts()
        self._chimes_reported = len(car.chimes)

    def new_events(self) -> list[Event]:
        car, facts = self._car, self._facts()
        events = [
            event(car, kind, text, **details)
            for (kind, text, details), (_, previous, _) in zip(facts, self._previous, strict=True)
            if text != previous
        ]
        for cause in car.chime_causes[self._chimes_reported :]:
            events.append(event(car, "chime", f"chime: {cause}", cause=cause))
        self._previous, self._chimes_reported = facts, len(car.chimes)
        return events

    def _facts(self) -> list[tuple[str, str, dict[str, Any]]]:
        car = self._car
        facts: list[tuple[str, str, dict[str, Any]]] = []
        for module in (car.brake, car.throttle, car.steering):
            override = "override" if module.override else "override_cleared"
            for kind in (override, "enabled" if module.enabled else "disabled"):
                facts.append((kind, f"{module.name} {kind.replace('_', ' ')}", {"module": module.name}))
        armed = "armed" if car.watchdog.armed else "disarmed"
        facts.append((f"watchdog_{armed}", f"watchdog {armed}", {}))
        source, reject = car.watchdog.source, car.shifter.reject
        if source is None:
            facts.append(("watchdog_cleared", "watchdog event cleared", {}))
        else:
            facts.append(("watchdog", f"watchdog event: {source}", {"source": source}))
        if reject is None:
            facts.append(("gear_rejection_cleared", "gear rejection cleared", {}))
        else:
            facts.append(("gear_rejected", f"gear rejected: {reject}", {"reason": reject}))
        facts.append(("gear", f"gear {car.gear}", {"gear": car.gear}))
        facts.append(("turn_signal", f"turn signal {car.turn_signal}", {"side": car.turn_signal}))
        return facts
