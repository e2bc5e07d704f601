# Builds one folder of stand-in messages, named by -DPACKAGE. They have the real packages' fields, and no constants.
cmake_minimum_required(VERSION 3.20)
project(${PACKAGE})

foreach(dependency ament_cmake rosidl_default_generators builtin_interfaces std_msgs)
  find_package(${dependency} REQUIRED)
endforeach()

# rclpy needs no C++ bindings, which would be most of the build.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "_cpp:")

file(GLOB definitions RELATIVE ${CMAKE_SOURCE_DIR} msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${definitions} DEPENDENCIES builtin_interfaces std_msgs)
ament_package()
