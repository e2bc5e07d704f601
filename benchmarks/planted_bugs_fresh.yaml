# Bugs for planted_bugs.py --list fresh, in the form of planted_bugs.yaml. They are model-written, after the
# search was finished and before any was tried. Never tune the search on them: move one to the other list first.
format_version: 1
bugs:
  - name: unknown-gear-taken-as-expected
    file: supervisor/core/deciding/findings.py
    old: "gear = None if report is None else report.gear"
    new: "gear = None if report is None else report.gear or self._expected_gear"
  - name: second-commander-no-lasting-fault
    policy: test-track
    file: statecharts/system.yaml
    old: "must_brake or bus_failure or second_commander or module_fault"
    new: "must_brake or bus_failure or module_fault"
  - name: envelope-looks-too-little-ahead
    policy: test-track
    file: supervisor/core/sending/steering.py
    old: "WHEEL_LAG_S = 0.5"
    new: "WHEEL_LAG_S = 0.05"
  - name: confirmed-signal-not-refreshed
    file: statecharts/turn_signal.yaml
    old: "blink: requested or on or unconfirmed"
    new: "blink: requested or unconfirmed"
  - name: ulc-lateral-limit-from-wrong-field
    policy: ulc
    file: supervisor/core/sending/ulc_frames.py
    old: "asked.max_lateral_accel_mps2)"
    new: "asked.max_accel_mps2)"
  - name: throttle-keeps-old-acceleration
    file: supervisor/core/gating/pedals.py
    old: "= throttle, self.fresh_until\n        self._accel_mps2 = None"
    new: "= throttle, self.fresh_until"
  - name: pedal-checks-only-when-direct
    policy: ulc
    file: supervisor/core/deciding/findings.py
    old: "self._has_pedals = policy.axes.pedals != \"none\""
    new: "self._has_pedals = policy.axes.pedals == \"direct\""
  - name: stuck-push-test-inverted
    file: supervisor/core/gating/efforts.py
    old: "if self._fraction or self._states"
    new: "if not self._fraction or self._states"
  - name: speed-limit-brake-slope-sign
    policy: low-speed
    file: supervisor/core/gating/longitudinal.py
    old: "free_mps2 = unpowered_mps2(beliefs)"
    new: "free_mps2 = -unpowered_mps2(beliefs)"
  - name: denied-shift-not-awaited-in-gear
    policy: low-speed
    file: supervisor/core/gating/gate.py
    old: "is_slow and vehicle.gear_sign(now) and"
    new: "is_slow and not vehicle.gear_sign(now) and"
  - name: emergency-braking-outlives-resume
    file: statecharts/braking.yaml
    old: "to: ordinary, when: not (system.stopping or system.holding)}"
    new: "to: ordinary, when: not system.active}"
  - name: throttle-fault-left-out
    file: statecharts/system.yaml
    old: "steering.faulted or brake.faulted or throttle.faulted or vehicle_fault"
    new: "steering.faulted or brake.faulted or vehicle_fault"
  - name: released-steering-not-spare
    policy: steering-only
    file: statecharts/chime.yaml
    old: "steering_is_spare: released or system.brake_only"
    new: "steering_is_spare: released and system.brake_only"
  - name: steering-ignore-for-clear
    file: supervisor/core/sending/module_frames.py
    old: "clear=flags.clear,"
    new: "ignore=flags.clear,"
  - name: steering-enabled-for-alert
    file: supervisor/core/sending/module_frames.py
    old: "enable=flags.enable,"
    new: "enable=flags.enable or alert,"
  - name: every-policy-counts
    file: supervisor/core/deciding/states.py
    old: "\"counts\": policy.watchdog.count,"
    new: "\"counts\": bool(policy.watchdog),"
  - name: one-missing-report-loses-kit
    policy: watchdog
    file: supervisor/core/deciding/inputs.py
    old: "is_heard = not vehicle.missing_reports(now) or ("
    new: "is_heard = not vehicle.missing_reports(now) and ("
  - name: stuck-count-obeyed
    file: supervisor/runtime/gateway/enables.py
    old: "elif is_new:"
    new: "elif request.enable:"
  - name: steered-stop-never-shows-override
    file: statecharts/gateway.yaml
    old: "to: taken_over, when: not may_steer}"
    new: "to: taken_over, when: not core_stopping}"
  - name: every-clear-starts-a-run
    file: supervisor/runtime/gateway/clears.py
    old: "> RUN_GAP_S and not is_late"
    new: "> RUN_GAP_S or not is_late"
