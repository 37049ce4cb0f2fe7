find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(kindling_packages libzmq libprotobuf-c libxxhash zlib libzstd liblz4 snappy expat)
foreach(library ${kindling_packages})
  pkg_check_modules(${library} REQUIRED IMPORTED_TARGET ${library})
endforeach()

# spark/sources/ loads these two when it first needs them, so only their headers are used here.
pkg_check_modules(libcurl REQUIRED libcurl>=7.61)
pkg_check_modules(libarchive REQUIRED libarchive>=3.2)
add_library(kd_loaded_libraries INTERFACE)
target_include_directories(kd_loaded_libraries SYSTEM INTERFACE
  ${libcurl_INCLUDE_DIRS} ${libarchive_INCLUDE_DIRS})
target_link_libraries(kd_loaded_libraries INTERFACE ${CMAKE_DL_LIBS})

include(CheckSymbolExists)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::libxxhash)
check_symbol_exists(XXH3_64bits_withSeed_dispatch xxh_x86dispatch.h KD_HAS_XXHASH_DISPATCH)
cmake_pop_check_state()
if(KD_HAS_XXHASH_DISPATCH)
  target_compile_definitions(kd_options INTERFACE KD_HAS_XXHASH_DISPATCH)
endif()
