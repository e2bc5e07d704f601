# yaml-language-server: $schema=policy.schema.json
#
# The client steers. The driver works the pedals and the shifter, and is in charge of the speed.
#
# The supervisor has no brake to stop with, so every stop is a release with a chime:
# the driver must be ready to take the wheel at any moment.

format_version: 1
extends: default
name: steering-only

axes:
  pedals: none
  brake_cancels: true  # A touch of the brake disengages. false lets the driver brake while the client steers.

shift:
  allowed: false

# Written out so that the policy says what happens: with pedals none, stop would release too.
reactions:
  client_timeout: release
  steering_excess: release
  audit_lost: release
  cabin_open: release
  external_braking: release
