include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS kindling)
install(TARGETS kindling_library EXPORT kindling INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/kindling.h TYPE INCLUDE)

list(JOIN kindling_packages " " requires)
list(TRANSFORM CMAKE_DL_LIBS PREPEND -l OUTPUT_VARIABLE dl_flags)
file(RELATIVE_PATH to_includes ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/kindling.pc.in kindling.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/kindling.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/kindling)
configure_file(cmake/kindling-config.cmake.in kindling-config.cmake @ONLY)
# Every release keeps the API of those before it.
write_basic_package_version_file(kindling-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT kindling NAMESPACE kindling:: FILE kindling-targets.cmake DESTINATION ${package})
install(FILES ${PROJECT_BINARY_DIR}/kindling-config.cmake
              ${PROJECT_BINARY_DIR}/kindling-config-version.cmake DESTINATION ${package})

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT kindling.1 COMMAND kindling --man-page > kindling.1 DEPENDS kindling)
  add_custom_target(man_page ALL DEPENDS kindling.1)
  install(FILES ${PROJECT_BINARY_DIR}/kindling.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES cmake/kindling.bash RENAME kindling
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# scripts/build-spark makes the jar. The program looks for it in ../share/kindling.
install(FILES build-spark/java/kindling-spark.jar DESTINATION share/kindling OPTIONAL)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "kindling's maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It runs PageRank and other jobs on a small cluster of real
processes, simulates Spark applications, replays cache traces and models
networks of caches.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The program loads these at run time, so dpkg-shlibdeps cannot find them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcurl4 | libcurl4t64, libarchive13 | libarchive13t64")
# Only a job of one's own needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "pkg-config, libzmq3-dev, libprotobuf-c-dev, \
libxxhash-dev, zlib1g-dev, libzstd-dev, liblz4-dev, libsnappy-dev, libexpat1-dev")
include(CPack)
