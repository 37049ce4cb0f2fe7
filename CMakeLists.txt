cmake_minimum_required(VERSION 3.16)
project(kindling VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A Spark-style block manager, for comparing cache policies")

option(KINDLING_TESTS "Build the tests" OFF)
option(KINDLING_WERROR "Make warnings errors" OFF)
set(KINDLING_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/options.cmake)
include(cmake/dependencies.cmake)
include(cmake/protocol.cmake)
include(cmake/page.cmake)

# A folder is a library. It may use those that are named after it, and whatever they may use.
# scripts/check-includes reads these lines.
function(kindling_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(kd_${name} STATIC ${sources})
  target_link_libraries(kd_${name} PRIVATE kd_options PUBLIC ${ARGN})
  set(folders ${folders} kd_${name} PARENT_SCOPE)
endfunction()

kindling_folder(base       kd_headers Threads::Threads PkgConfig::libxxhash m)
kindling_folder(text       kd_base PkgConfig::zlib PkgConfig::libzstd PkgConfig::liblz4
                           PkgConfig::snappy)
kindling_folder(report     kd_text kd_page)
kindling_folder(cache      kd_base)
kindling_folder(scheduler  kd_base)
kindling_folder(manager    kd_cache kd_scheduler)
kindling_folder(proto      kd_cache kd_text kd_wire PkgConfig::libzmq)
kindling_folder(executor   kd_manager kd_proto)
kindling_folder(driver     kd_manager kd_proto)
kindling_folder(workloads  kd_headers)
kindling_folder(simulator  kd_manager kd_text)
kindling_folder(experiment kd_driver kd_simulator kd_report)
kindling_folder(spark      kd_experiment kd_loaded_libraries)
kindling_folder(traces     kd_cache kd_report)
kindling_folder(networks   kd_traces PkgConfig::expat)
kindling_folder(cli        kd_executor kd_spark kd_networks kd_workloads)

include(cmake/library.cmake)

if(NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  return() # another project wants only the library
endif()

add_executable(kindling cli/main.c)
target_link_libraries(kindling PRIVATE kd_options kd_workloads kd_cli)

# It names the archives and not their targets, so that it links none of their shared libraries.
add_executable(kindling-spark-helper EXCLUDE_FROM_ALL spark/helper/main.c)
add_dependencies(kindling-spark-helper kd_spark)
target_link_libraries(kindling-spark-helper PRIVATE kd_options kd_headers
  $<TARGET_FILE:kd_spark> $<TARGET_FILE:kd_manager> $<TARGET_FILE:kd_cache>
  $<TARGET_FILE:kd_scheduler> $<TARGET_FILE:kd_base> Threads::Threads m)

include(cmake/install.cmake)

add_subdirectory(bench EXCLUDE_FROM_ALL)
if(KINDLING_TESTS)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
endif()
