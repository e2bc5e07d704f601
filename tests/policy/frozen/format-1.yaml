# A policy as format 1 wrote it. It must load for ever: never edit it.
format_version: 1
name: test-track
axes:
  steering: direct
  pedals: direct
  brake_cancels: true
kit:
  brake: auto
  steering_firmware: auto
  alert_bit: auto
  signed_speed: auto
vehicles:
  ford_cd4:
    wheelbase_m: 2.8498
    steering_ratio: 14.8
    understeer_rad_per_mps2: 0.006
  ford_u6:
    wheelbase_m: 3.025
    steering_ratio: 16.8
    understeer_rad_per_mps2: 0.003
engage:
  max_speed_mps: 45.0
  require_doors_closed: true
  require_driver_belt: true
  require_parking_brake_off: true
speed:
  max_mps: 45.0
  max_reverse_mps: 5.0
steering:
  max_angle_deg: 470.0
  max_rate_degps: 800.0
  max_lateral_accel_mps2: 6.0
  max_lateral_jerk_mps3: 15.0
  excess_ratio: 1.5
  excess_s: 1.0
  following_tolerance_deg: 30.0
  following_s: 0.6
  quiet: false
brake:
  max_decel_mps2: 10.0
  stop_decel_mps2: 4.0
  hold_decel_mps2: 2.0
  torque_nm_per_mps2: 600.0
throttle:
  max_fraction: 1.0
shift:
  allowed: true
  min_brake_mps2: 0.3
  confirm_s: 3.0
turn_signal:
  allowed: true
  confirm_s: 1.0
ulc:
  max_accel_mps2: 3.0
  max_decel_mps2: 4.0
  allow_shift: false
  allow_leave_park: false
timing:
  command_timeout_s: 0.2
  report_timeout_s: 0.1
  slow_report_timeout_s: 0.25
  engage_deadline_s: 0.5
  loop_stall_s: 0.09
watchdog:
  count: false
  trips_on_disable: null
reactions:
  client_timeout: stop
  steering_excess: stop
  audit_lost: stop
  module_fault: stop
  report_timeout: stop
  unexplained_disable: stop
  wheel_not_following: stop
  second_commander: stop
  bus_failure: stop
  watchdog_event: release
  loop_stall: release
audit:
  record_position: true
  record_vin: true
  rotate_mb: 100.0
gateway:
  forward_ids: []
