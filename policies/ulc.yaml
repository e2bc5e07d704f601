# yaml-language-server: $schema=policy.schema.json
#
# The client sends Ulc commands (a speed, and a yaw rate or curvature), and the kit's own controller
# works the wheel, the pedals and the shifter, inside the default policy's envelope.
#
# A stop that the supervisor begins cannot be heard under this policy: the car just slows.
# The watchdog counter cannot be used with the ULC.

format_version: 1
extends: default
name: ulc

axes:
  steering: ulc
  pedals: ulc

# A command must still ask for each of these, with shift=True or leave_park=True.
ulc:
  allow_shift: true  # Between Drive and Reverse.
  allow_leave_park: true  # The car can then drive off from Park.
