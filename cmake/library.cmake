# The one library that a user's job links, made of every folder but the built-in workloads.
list(REMOVE_ITEM folders kd_workloads)
list(TRANSFORM folders REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE objects)
add_library(kindling_library STATIC ${objects} $<TARGET_OBJECTS:kd_wire> $<TARGET_OBJECTS:kd_page>)
add_library(kindling::kindling ALIAS kindling_library)
add_dependencies(kindling_library kd_cli)
set_target_properties(kindling_library PROPERTIES
  OUTPUT_NAME kindling EXPORT_NAME kindling LINKER_LANGUAGE C)

list(TRANSFORM kindling_packages PREPEND PkgConfig:: OUTPUT_VARIABLE libraries)
target_link_libraries(kindling_library PRIVATE ${libraries} Threads::Threads m ${CMAKE_DL_LIBS})
target_include_directories(kindling_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
