# yaml-language-server: $schema=policy.schema.json
#
# The default policy: the client steers, brakes and accelerates inside an envelope meant for roads.
# It sets every key. To change a few, leave this file alone and write your own:
#
#   format_version: 1
#   extends: default
#   speed:
#     max_mps: 15
#
# Then run `dbw-supervisor policy check FILE`. A key ends in its unit: mps is m/s, mps2 is m/s^2,
# degps is deg/s. Measure each value marked CALIBRATE on your own car before you rely on it.

format_version: 1
name: default

# Who works each axis: direct (the client's own commands), ulc (the kit's speed and yaw controller)
# or none (the driver).
axes:
  steering: direct
  pedals: direct
  brake_cancels: true  # With pedals none: a touch of the brake disengages.

# auto believes the kit's version frames. A kit that differs from a pinned brake or firmware is refused.
kit:
  brake: auto  # Or pedal_emulator (MKZ, Fusion), or acc_aeb (Aviator).
  steering_firmware: auto  # Or a version, such as "2.3.0".
  alert_bit: auto  # Or true or false. auto infers it: CD4 steering from 2.5.0. Set true once you have heard it.
  signed_speed: auto  # Or true or false: whether the reported speed is negative in reverse.

# Geometry turns the lateral limits into wheel angles. null refuses a platform.
# More understeer allows more steering at speed, so when in doubt choose less.
vehicles:
  ford_cd4:  # Lincoln MKZ, Ford Fusion and Mondeo. Wheelbase and ratio are from Dataspeed's ROS driver.
    wheelbase_m: 2.8498
    steering_ratio: 14.8
    understeer_rad_per_mps2: 0.006  # CALIBRATE. Fitted to MKZ runs in CanyonTree/VD_Double_Lane_Change.
    tyre_radius_m: 0.328  # CALIBRATE. Fitted to an MKZ's drive in Kchour/KalmanFilter.
  ford_u6:  # Lincoln Aviator. Wheelbase and ratio are from comma's opendbc (Explorer and Aviator platform).
    wheelbase_m: 3.025
    steering_ratio: 16.8
    understeer_rad_per_mps2: 0.003  # CALIBRATE. Not measured: half the MKZ's, which errs toward less steering.
    tyre_radius_m: 0.38  # CALIBRATE. Not measured: from the size of its tyres.
  # These come in several lengths, and no source gives their ratios. Give your own car's, with the keys above.
  ford_p5: null  # Ford F-150, 2015-20.
  ford_c1: null  # Ford Transit Connect.

# What must hold at the moment of engaging. The three requirements count while engaged too:
# a car at rest then does not pull away, and a moving one is a cabin_open (see reactions).
engage:
  max_speed_mps: 36
  require_doors_closed: true  # All four doors, the hood and the trunk.
  require_driver_belt: true
  require_parking_brake_off: true
  warn_angle_deg: 90  # Engaging at rest with the wheel turned further than this passes with a warning.
  request_pause_s: 1.0  # After the driver has taken over, requests closer than this are one stale request.
  chime_on_disengage: true  # The client's own disengage sounds the chime while the car is moving.

# The throttle eases off toward these speeds, and the brake keeps them downhill. No higher ULC target.
speed:
  max_mps: 36  # 130 km/h, 81 mph.
  max_reverse_mps: 3
  # A car about to roll this far against its gear is stopped and held. Pulling away uphill may take three
  # times this. On a steep hill it acts near 0.5 m/s, where Autoware's control validator flags a roll-back.
  max_roll_back_m: 0.5

# Angles and rates are at the steering wheel.
steering:
  max_angle_deg: 470  # The kit's whole range.
  max_rate_degps: 500
  max_lateral_accel_mps2: 3.0  # Narrows the angle as speed rises. 3.0 is ISO 11270's limit for lane keeping.
  max_lateral_jerk_mps3: 5.0  # Slows the wheel as speed rises.
  # Asking for excess_ratio times the lateral limit, for excess_s, is a steering_excess (see reactions).
  excess_ratio: 1.5
  excess_s: 1.0
  # A wheel this far from its command, for this long, without closing in, is a wheel_not_following.
  following_tolerance_deg: 30  # Narrows with speed.
  following_s: 0.6
  quiet: false  # true silences the chime when the driver overrides.

brake:
  max_decel_mps2: 10  # A harder request saturates here. Lowering it limits emergency braking too.
  stop_decel_mps2: 2.0  # A controlled stop.
  # Autoware's emergency stop is 2.5. This is the hardest that ISO 15622 lets a cruise control brake.
  emergency_decel_mps2: 5.0
  hold_decel_mps2: 2.0  # The least effort that holds a car at rest. A slope, or a car that moves, raises it.
  deadband_mps2: 0.02  # A request up to this, 12 Nm, does not keep the throttle shut.
  torque_nm_per_mps2: 600  # CALIBRATE. An estimate for an MKZ; a heavier car needs more.
  response: 1.0  # CALIBRATE. Achieved deceleration per commanded deceleration.
  lag_s: 0.5  # How far the deceleration trails the command. From an MKZ's drive in DataspeedInc/apollo.

throttle:
  max_fraction: 0.6  # Of full throttle.
  max_accel_mps2: 2.0  # As measured. The limit of ISO 15622 above 20 m/s, and of opendbc's Ford mode.
  max_jerk_mps3: 2.5  # How fast the acceleration may rise. Autoware's command gate allows 4 to 5.
  # A unit of throttle gives full_accel_mps2, or full_power_w_per_kg divided by the speed if that is less.
  # All three are fitted to an MKZ's calibration table and drive in DataspeedInc/apollo, below 10 m/s.
  full_accel_mps2: 17  # CALIBRATE.
  full_power_w_per_kg: 50  # CALIBRATE.
  lag_s: 0.7

# The car's signals are checked against each other, and its pedals against their commands.
checks:
  # The reported speed against the wheel speeds. A real MKZ's differed by 0.09 m/s at most, below 9 m/s
  # (Kchour/KalmanFilter). opendbc's Ford mode allows 2 m/s, as these two do at 10 m/s.
  speed_tolerance_mps: 1.0
  speed_tolerance_share: 0.1
  speed_disagreement_s: 1.0  # Then it is a module_fault. Five times this while the car reports wheel slip.
  rest_s: 0.08  # Every source must show a standstill this long: five reports.
  # Each module's output against its command. Our own margins: no recording shows a real one's.
  throttle_tolerance: 0.04
  brake_tolerance_mps2: 0.3
  output_s: 0.1
  # The car's response against the pedals. 0.8 is the offset of Autoware's control validator.
  # Braking that falls by as much, and by a fifth, while the effort stays the same is a weak_brake too.
  accel_tolerance_mps2: 0.8
  min_brake_share: 0.5
  response_s: 0.3

# Shift commands. They also need direct pedals and a car at rest.
shift:
  allowed: true
  min_brake_mps2: 0.3  # By-wire braking that the brake report must show first.
  confirm_s: 3.0  # How long a shift may stay pending.

turn_signal:
  allowed: true
  confirm_s: 1.0  # How long the report may take to show the signal.

# Used only when an axis is ulc.
ulc:
  max_accel_mps2: 1.5
  max_decel_mps2: 2.0
  allow_shift: false  # Between Drive and Reverse.
  allow_leave_park: false

timing:
  command_timeout_s: 0.2  # An axis without a command for this long is a client_timeout.
  report_timeout_s: 0.1  # A 20 ms report missing for this long is a report_timeout.
  slow_report_timeout_s: 0.25  # The same for the 50 ms reports: gear, buttons and doors.
  engage_deadline_s: 0.5  # Every module confirms within this time, or all roll back.
  loop_stall_s: 0.09  # A pause this long in our own frames is a loop_stall. The modules give up at 0.1 s.

# Read watchdog.yaml before you turn the counter on: an armed kit brakes the car by itself.
watchdog:
  count: false
  trips_on_disable: null

# stop: throttle off, brake at brake.stop_decel_mps2, then hold the car.
# release: hand the car back to the driver, with a chime. Braking that is under way goes on, and a car
#   at rest stays held, until the driver takes over.
# A stop needs a brake that works; without one it becomes a release. A driver's override always releases.
# A runaway, a weak brake, a roll-back and a lost heartbeat always stop.
reactions:
  client_timeout: stop
  steering_excess: stop
  audit_lost: stop  # The audit log cannot be written.
  cabin_open: stop  # The car moves with a door, the belt or the parking brake not as engage requires.
  external_braking: stop  # The external brake input or the car's own emergency braking has acted.
  module_fault: release
  report_timeout: release
  unexplained_disable: release  # A module dropped out with no override or fault to explain it.
  wheel_not_following: release
  second_commander: release  # Another node sends enabled commands.
  bus_failure: release
  watchdog_event: release  # Always release: the kit ignores commands after one.
  loop_stall: release  # Always release: the modules have timed out, or are about to.

# For a remote stop button or a health monitor: `heartbeats: {remote: {timeout_s: 1.0}}`.
# A heartbeat that is missing blocks engaging, and stops an engaged car.
heartbeats: {}

audit:
  record_position: true  # GPS positions. Turn these two off for logs that you will share.
  record_vin: true
  rotate_mb: 100  # The log continues in a new file at this size.

gateway:
  forward_ids: []  # Other CAN ids to pass from the client to the car, such as [0x123]. Never 0x060 to 0x07F.
