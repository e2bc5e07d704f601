# About the longest timeouts that a policy may have, since the tests share their machine.
format_version: 1
name: ros-tests
extends: default
timing:
  command_timeout_s: 0.8
  report_timeout_s: 0.5
  slow_report_timeout_s: 1.0
  engage_deadline_s: 2.0
  loop_stall_s: 0.099
