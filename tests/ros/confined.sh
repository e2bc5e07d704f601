#!/bin/sh
# Runs the Python of a ROS environment cut off from every network: confined.sh ENVIRONMENT ARGUMENT...
# DDS announces itself by multicast and through /dev/shm, and a developer's machine may be in a car.
# Whatever the command leaves running ends with it.
set -eu
prefix=$(realpath "$1")
shift
[ "$(id -u)" = 0 ] && user= || user=--map-root-user
export AMENT_PREFIX_PATH="$prefix" ROS_LOG_DIR=/dev/shm/log
export DBW_SUPERVISOR_RUNTIME_DIR=/dev/shm/run DBW_ROS_IS_CONFINED=1
# Discovery stays at its default, as LOCALHOST makes Fast DDS use shared memory. Loopback is all there is here.
unset PYTHONPATH LD_LIBRARY_PATH RMW_IMPLEMENTATION FASTDDS_BUILTIN_TRANSPORTS
unset ROS_AUTOMATIC_DISCOVERY_RANGE ROS_LOCALHOST_ONLY
exec unshare $user --net --pid --fork --kill-child --mount-proc \
    sh -c 'ip link set lo up && mount -t tmpfs tmpfs /dev/shm && "$@"; exit' sh "$prefix/bin/python" "$@"
