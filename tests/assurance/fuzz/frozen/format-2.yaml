# Scenario format 2, with all that it adds. Never edit this file: later releases must still read it.
format_version: 2
policy: {format_version: 1, extends: default, name: frozen, heartbeats: {remote: {timeout_s: 1.0}}}
car: {gear: drive, speed_mps: 8.0, grade: -0.05, noise: 1.0, seed: 7, brake_strength: 0.9, missing_reports: [surround]}
gateway: vendor
actions:
  - {do: client, steer: {angle_rad: 0.2}, throttle: {fraction: 0.1}}
  - {do: wait, seconds: 0.4}
  - {do: request, name: engage}
  - {do: wait, seconds: 0.3}
  - {do: topics, published: [brake, throttle], enabled: [steering, brake, throttle]}
  - {do: wait, seconds: 0.5}
  - {do: submit, accelerate: {accel_mps2: -1.0}}
  - {do: heartbeat, name: remote, running: false}
  - {do: request, name: emergency_stop}
  - {do: request, name: chime}
