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
  ford_u6:  # Lincoln Aviator. Wheelbase and ratio are from comma's opendbc (Explorer and Aviator platform).
    wheelbase_m: 3.025
    steering_ratio: 16.8
    understeer_rad_per_mps2: 0.003  # CALIBRATE. Not measured: half the MKZ's, which errs toward less steering.

# What must hold at the moment of engaging.
engage:
  max_speed_mps: 36
  require_doors_closed: true  # All four doors, the hood and the trunk.
  require_driver_belt: true
  require_parking_brake_off: true

# Above these speeds there is no throttle, and no higher ULC target.
speed:
  max_mps: 36  # 130 km/h, 81 mph.
  max_reverse_mps: 3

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
  hold_decel_mps2: 2.0  # CALIBRATE. Must hold the car in gear on your steepest slope.
  torque_nm_per_mps2: 600  # CALIBRATE. An estimate for an MKZ; a heavier car needs more.

throttle:
  max_fraction: 0.6  # Of full throttle.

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
# release: hand everything back to the driver, with a chime.
# A stop needs a brake that works; without one it becomes a release. A driver's override always releases.
reactions:
  client_timeout: stop
  steering_excess: stop
  audit_lost: stop  # The audit log cannot be written.
  module_fault: release
  report_timeout: release
  unexplained_disable: release  # A module dropped out with no override or fault to explain it.
  wheel_not_following: release
  second_commander: release  # Another node sends enabled commands.
  bus_failure: release
  watchdog_event: release  # Always release: the kit ignores commands after one.
  loop_stall: release  # Always release: the modules have timed out, or are about to.

audit:
  record_position: true  # GPS positions. Turn these two off for logs that you will share.
  record_vin: true
  rotate_mb: 100  # The log continues in a new file at this size.

gateway:
  forward_ids: []  # Other CAN ids to pass from the client to the car, such as [0x123]. Never 0x060 to 0x07F.
