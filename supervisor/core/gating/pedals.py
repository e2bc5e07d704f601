"""Keeps what the client last asked of the pedals or of the ULC's speed, and how long ago."""

from ...policy import Policy, Throttle, Ulc
from ...policy.limits import NO_BRAKE, BrakeEffort
from ..sensing.report import NEVER

NO_THROTTLE = Throttle(fraction=0)


class PedalTarget:
    def __init__(self, policy: Policy) -> None:
        self._timeout_s = policy.timing.command_timeout_s
        self._deadband_mps2 = policy.brake.deadband_mps2
        self.fresh_until = NEVER
        self.brake = NO_BRAKE
        self._brake_until = NEVER
        self.restart(0.0, 0.0)

    def restart(self, initial_brake_mps2: float, initial_speed_mps: float) -> None:
        """ENG-5. The initial values stand until the first command."""
        self.initial_brake_mps2 = initial_brake_mps2
        self.is_commanded = False
        self._accel_mps2: float | None = None
        self.ulc = Ulc(speed_mps=initial_speed_mps)
        self.asked_speed_mps: float | None = None
        """The client's own request, which a stop or a limit does not change."""
        self.rest_throttle()

    def await_command(self, now: float) -> None:
        self.fresh_until = now + self._timeout_s

    def press_brake(self, effort: BrakeEffort, now: float) -> None:
        self._note_command(now)
        self.brake, self._brake_until = effort, self.fresh_until
        self._accel_mps2 = None
        if self.is_braking:
            self.rest_throttle()

    @property
    def is_braking(self) -> bool:
        return self.brake.decel_mps2 > self._deadband_mps2

    def rest_stale_brake(self, now: float) -> None:
        """REA-4. Called for a live client only: a dead one's last braking carries over into the stop."""
        if now >= self._brake_until:
            self.brake = NO_BRAKE

    def press_throttle(self, throttle: Throttle, now: float) -> None:
        self._note_command(now)
        self._throttle, self._throttle_until = throttle, self.fresh_until
        self._accel_mps2 = None

    def accelerate(self, accel_mps2: float, now: float) -> None:
        """LIM-12. It takes the place of both pedals."""
        self.press_throttle(NO_THROTTLE, now)
        self.brake, self._accel_mps2 = NO_BRAKE, accel_mps2

    def accel_mps2(self, now: float) -> float | None:
        """A stale request to slow down still stands, as a stale brake does."""
        is_live = self._accel_mps2 is not None and (self._accel_mps2 < 0 or now < self._throttle_until)
        return self._accel_mps2 if is_live else None

    def rest_throttle(self) -> None:
        self._throttle, self._throttle_until = NO_THROTTLE, NEVER

    def throttle(self, now: float) -> Throttle:
        return self._throttle if now < self._throttle_until else NO_THROTTLE

    def set_speed(self, applied: Ulc, asked_speed_mps: float, now: float) -> None:
        self._note_command(now)
        self.ulc, self.asked_speed_mps = applied, asked_speed_mps

    def _note_command(self, now: float) -> None:
        self.is_commanded = True
        self.await_command(now)
