pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(kd_test_support STATIC ${support})
target_link_libraries(kd_test_support PUBLIC kd_options kd_manager PkgConfig::cmocka)

add_custom_target(tests)

# FOLDER/test_NAME.c tests that folder's library, as the test FOLDER_NAME.
file(GLOB unit_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${unit_tests})
  get_filename_component(folder ${source} DIRECTORY)
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE kd_test_support kd_${folder})
  add_dependencies(tests ${name})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300)
endforeach()

# program/test_NAME.py uses the built program as a user does, as the test program_NAME.
add_dependencies(tests kindling kindling_library man_page)
add_executable(faulty_job program/faulty_job.c) # for the linter: its test builds it as a user would
target_link_libraries(faulty_job PRIVATE kd_options kd_cli)
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(source ${program_tests})
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${source})
  add_test(NAME program_${name} COMMAND Python3::Interpreter -B -m unittest -v test_${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/program)
  set_tests_properties(program_${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "KINDLING_BUILD=${PROJECT_BINARY_DIR};KINDLING_SANITIZE=${KINDLING_SANITIZE};CC=${CMAKE_C_COMPILER}")
endforeach()

add_subdirectory(fuzz)
