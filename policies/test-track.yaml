# yaml-language-server: $schema=policy.schema.json
#
# For a closed course with room to run off, never for a public road: a wider envelope, and a stop
# wherever the default policy would hand a moving car back to the driver.
# These values are a starting point, not measurements.

format_version: 1
extends: default
name: test-track

engage:
  max_speed_mps: 45

speed:
  max_mps: 45  # 162 km/h, 101 mph.
  max_reverse_mps: 5

steering:
  max_rate_degps: 800
  # CALIBRATE. Needs a dry surface. The MKZ's understeer was fitted below 4 m/s^2 and 18 m/s.
  max_lateral_accel_mps2: 6.0
  max_lateral_jerk_mps3: 15.0

brake:
  stop_decel_mps2: 4.0
  emergency_decel_mps2: 7.0

throttle:
  max_fraction: 1.0
  max_accel_mps2: 4.0
  max_jerk_mps3: 10.0

ulc:
  max_accel_mps2: 3.0
  max_decel_mps2: 4.0

# Each is a stop only while the brake still works, and otherwise a release.
# When the fault is the steering's, the driver must steer.
reactions:
  module_fault: stop
  report_timeout: stop
  unexplained_disable: stop
  wheel_not_following: stop
  second_commander: stop
  bus_failure: stop
