# yaml-language-server: $schema=policy.schema.json
#
# For car parks, yards and the first drives of new software: slow, gentle, and engaged only near rest.
# These values are a starting point, not measurements. Braking is not reduced.

format_version: 1
extends: default
name: low-speed

engage:
  max_speed_mps: 2

speed:
  max_mps: 5  # 18 km/h, 11 mph.
  max_reverse_mps: 1.5

steering:
  max_lateral_accel_mps2: 2.0

throttle:
  max_fraction: 0.25  # CALIBRATE. Enough to climb your steepest ramp, and no more.
  max_accel_mps2: 1.0

ulc:
  max_accel_mps2: 0.8
