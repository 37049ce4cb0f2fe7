# The one library that a user's job links, made of every folder but the built-in workloads.
include(GNUInstallDirs)

list(REMOVE_ITEM folders kd_workloads)
list(TRANSFORM folders REPLACE "(.+)" "$<TARGET_OBJECTS:\\1>" OUTPUT_VARIABLE objects)
add_library(kindling_library STATIC ${objects} $<TARGET_OBJECTS:kd_wire> $<TARGET_OBJECTS:kd_page>)
add_dependencies(kindling_library kd_cli)
set_target_properties(kindling_library PROPERTIES OUTPUT_NAME kindling LINKER_LANGUAGE C)

list(JOIN kindling_packages " " requires)
file(RELATIVE_PATH to_includes ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/kindling.pc.in kindling.pc @ONLY)

install(TARGETS kindling kindling_library)
install(FILES include/kindling.h TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/kindling.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
