# yaml-language-server: $schema=policy.schema.json
#
# The default policy with the kit's watchdog counter on, so that the kit itself brakes the car
# if the supervisor dies. Brief the driver first, because once the first engagement has armed it:
#
# - The kit brakes (1 m/s^2 on an Aviator, 925 Nm on an MKZ) on any exit of the supervisor in gear.
# - With trips_on_disable, it also brakes on any disable in gear that was not the driver's override.
#   That includes disengage() and the cancel button.
# - After such an event the kit ignores commands. Only the wheel's OK button or a power cycle clears it.
# - The kit stays armed until its power is cycled, whichever policy runs next. Exit in Park.
#
# A stop can be heard only on steering firmware with the ALERT bit (kit.alert_bit).

format_version: 1
extends: default
name: watchdog

watchdog:
  count: true
  # This describes your kit; it does not configure it. The kit ships with its "enabled to disabled"
  # condition on. Write false only if that condition has been turned off in the modules.
  trips_on_disable: true
