# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: wheel-speeds-never-compared
    file: supervisor/core/sensing/motion.py
    old: "if wheels is None or None in wheels or self.tyre_radius_m is None:"
    new: "if wheels is None or None not in wheels or self.tyre_radius_m is None:"
  - name: slope-counts-backward
    file: supervisor/core/sensing/response.py
    old: "return self._load_mps2 * heading"
    new: "return -self._load_mps2 * heading"
  - name: abs-goes-unnoticed
    file: supervisor/core/sensing/vehicle.py
    old: "info is not None and (info.abs_active or info.stability_active)"
    new: "info is not None and (info.abs_active and info.stability_active)"
  - name: rivals-brake-goes-unnoticed
    file: supervisor/core/sensing/other_commanders.py
    old: "isinstance(message, BrakeCommand | ThrottleCommand | SteeringCommand)"
    new: "isinstance(message, ThrottleCommand | SteeringCommand)"
  - name: gateway-shows-no-override
    file: statecharts/gateway.yaml
    old: "show_override: not (waiting or"
    new: "show_override: not (shut_out or waiting or"
  - name: door-check-inverted
    file: supervisor/core/deciding/findings.py
    old: "if misc is not None and rules.require_doors_closed:"
    new: "if misc is not None and not rules.require_doors_closed:"
  - name: roll-back-never-found
    file: supervisor/core/deciding/findings.py
    old: "motion.direction * beliefs.vehicle.gear_sign(now) < 0"
    new: "motion.direction * beliefs.vehicle.gear_sign(now) < -1"
  - name: gear-fault-flag-ignored
    file: supervisor/core/deciding/faults.py
    old: "if gear is not None and gear.fault_bus:"
    new: "if gear is None and misc is not None and misc.fault_bus:"
  - name: foot-on-throttle-blocks-nothing
    file: supervisor/core/deciding/blockers.py
    old: "(\"throttle\", ours)"
    new: "(\"throttle\", False)"
  - name: emergency-stop-is-ordinary
    file: supervisor/core/gating/stopping.py
    old: "wanted_mps2 = max(wanted_mps2, brake.emergency_decel_mps2)"
    new: "wanted_mps2 = min(wanted_mps2, brake.emergency_decel_mps2)"
  - name: acceleration-limit-doubled
    file: supervisor/core/gating/longitudinal.py
    old: "ACCEL_MARGIN = 0.88"
    new: "ACCEL_MARGIN = 1.88"
  - name: no-braking-for-the-speed-limit
    file: supervisor/core/gating/longitudinal.py
    old: "OVERSPEED_MPS = 0.15"
    new: "OVERSPEED_MPS = 15.0"
  - name: accelerate-never-brakes
    file: supervisor/core/gating/pedals.py
    old: "self._accel_mps2 is not None and (self._accel_mps2 < 0 or"
    new: "self._accel_mps2 is not None and self._accel_mps2 > 0 and (self._accel_mps2 < 0 or"
  - name: clients-steering-rate-ignored
    file: supervisor/core/gating/steering.py
    old: "self.rate_degps = rate_degps or self._limits.max_rate_degps"
    new: "self.rate_degps = self._limits.max_rate_degps"
  - name: turn-signal-keeps-its-first-side
    file: supervisor/core/gating/gate.py
    old: "elif not blinking or command.side is not self._targets.side:"
    new: "elif not blinking:"
  - name: ulc-gets-no-speed-limit
    policy: ulc
    file: supervisor/core/gating/gate.py
    old: "clamp(command.speed_mps, -policy.speed.max_reverse_mps, policy.speed.max_mps)"
    new: "clamp(command.speed_mps, -policy.speed.max_mps, policy.speed.max_mps)"
  - name: cancel-at-rest-drops-the-brake
    file: statecharts/system.yaml
    old: "when: would_roll and (at_rest or holding)"
    new: "when: would_roll and holding"
  - name: fault-cuts-braking-short
    file: supervisor/core/deciding/inputs.py
    old: "\"is_braking\": self._efforts.is_braking"
    new: "\"is_braking\": False"
  - name: nagging-client-retakes-the-car
    file: statecharts/takeover.yaml
    old: "when: requests_paused and not engage_requested"
    new: "when: not engage_requested"
  - name: disengage-at-speed-is-silent
    file: statecharts/system.yaml
    old: "(chimes_on_disengage and not at_rest)"
    new: "(chimes_on_disengage and at_rest)"
