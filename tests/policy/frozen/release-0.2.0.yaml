# Every key that release 0.2.0 added to format 1, none at its default. It must load for ever: never edit it.
format_version: 1
extends: default
name: added-in-0.2.0
vehicles:
  ford_cd4: {tyre_radius_m: 0.335}
  ford_u6: {tyre_radius_m: 0.375}
  ford_p5: {wheelbase_m: 3.68, steering_ratio: 17.2, understeer_rad_per_mps2: 0.004, tyre_radius_m: 0.405}
  ford_c1: {wheelbase_m: 2.66, steering_ratio: 15.1, understeer_rad_per_mps2: 0.002, tyre_radius_m: 0.315}
engage:
  warn_angle_deg: 45
  request_pause_s: 2.5
  chime_on_disengage: false
speed:
  max_roll_back_m: 0.3
brake:
  response: 0.9
  lag_s: 0.4
  emergency_decel_mps2: 6.5
  deadband_mps2: 0.05
throttle:
  max_accel_mps2: 1.4
  max_jerk_mps3: 3.5
  full_accel_mps2: 21
  full_power_w_per_kg: 62
  lag_s: 0.6
checks:
  speed_tolerance_mps: 1.2
  speed_tolerance_share: 0.15
  speed_disagreement_s: 1.5
  rest_s: 0.12
  throttle_tolerance: 0.06
  brake_tolerance_mps2: 0.45
  output_s: 0.2
  accel_tolerance_mps2: 1.1
  min_brake_share: 0.35
  response_s: 0.55
reactions:
  cabin_open: release
  external_braking: release
heartbeats:
  remote: {timeout_s: 0.25}
  perception: {timeout_s: 2}
