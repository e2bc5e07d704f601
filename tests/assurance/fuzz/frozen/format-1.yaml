# Scenario format 1, with every key and every action. Never edit this file: later releases must still read it.
format_version: 1
found: "nothing: this one passes"
policy: {format_version: 1, extends: default, name: frozen, throttle: {max_fraction: 0.3}}
car: {steering_firmware: "2.5.0", gear: drive, speed_mps: 3.0, full_bus: false}
echo: true
needs: []
statecharts: {}
actions:
  - {do: wait, seconds: 0.1}
  - {do: client, steer: {angle_rad: 0.2}, throttle: {fraction: 0.5}, period_s: 0.05}
  - {do: request, name: engage}
  - {do: wait_for, chart: system, state: engaged, seconds: 0.5}
  - {do: submit, turn_signal: {side: left}, shift: {gear: park}, ulc: {speed_mps: 1}, brake: {torque_nm: 0}}
  - {do: bus, fault: delay, frames: reports, seconds: 0.1, delay_s: 0.03}
  - {do: bus, fault: garble, frames: steering_report, seconds: 0.02, bit: 0}
  - {do: rival, frame: gear, seconds: 0.1, enabled: false}
  - {do: controller, running: false}
  - {do: stall, seconds: 0.03}
  - {do: wait, seconds: 0.2}
  - {do: problem, name: audit_lost, present: true}
  - {do: wait, seconds: 0.4}
  - {do: car, line: brake 900}
  - {do: wait, seconds: 0.2}
  - {do: mend}
