# A policy for a car park. It lists only what differs from the default one.
format_version: 1
extends: default
name: car-park

speed:
  max_mps: 4

steering:
  max_angle_deg: 100
