# The generated messages, as a library of their own so that our warnings do not apply to them.
find_program(PROTOC_C protoc-c)
if(NOT PROTOC_C)
  message(FATAL_ERROR "protoc-c is missing: install protobuf-c's compiler")
endif()

set(wire ${PROJECT_BINARY_DIR}/wire)
file(MAKE_DIRECTORY ${wire})
add_custom_command(
  OUTPUT ${wire}/kindling.pb-c.c ${wire}/kindling.pb-c.h
  COMMAND ${PROTOC_C} --c_out=${wire} kindling.proto
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/proto
  DEPENDS proto/kindling.proto)
add_library(kd_wire STATIC ${wire}/kindling.pb-c.c)
target_include_directories(kd_wire SYSTEM PUBLIC ${wire})
target_link_libraries(kd_wire PUBLIC PkgConfig::libprotobuf-c)
