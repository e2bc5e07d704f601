<?xml version="1.0"?>
<!-- ros2 launch examples/autoware.launch.xml vehicle:=socketcan:can0 -->
<launch>
  <arg name="vehicle" default="ros2:/can_bus_dbw" description="The car's bus"/>
  <arg name="policy" default="low-speed" description="A shipped policy's name, or a file"/>
  <arg name="audit" default="." description="An existing folder, in which each start makes a log"/>
  <arg name="remote_heartbeat" default="/dbw_supervisor/heartbeat/remote"
       description="The topic for a heartbeat that the policy names remote"/>

  <!-- If launch kills this process, the supervisor's own process still stops the car and holds it. -->
  <executable name="dbw_supervisor" output="screen"
              cmd="dbw-supervisor autoware --vehicle $(var vehicle) --policy $(var policy) --audit $(var audit) --ros-args -r /dbw_supervisor/heartbeat/remote:=$(var remote_heartbeat)"/>
</launch>
