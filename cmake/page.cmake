# The HTML report's page, styles and scripts, as a library of two strings.
set(web ${PROJECT_SOURCE_DIR}/cli/report/web)
file(GLOB web_sources CONFIGURE_DEPENDS ${web}/*.html ${web}/*.css ${web}/*.js)
add_custom_command(
  OUTPUT ${PROJECT_BINARY_DIR}/page.c
  COMMAND ${CMAKE_COMMAND} -DWEB=${web} -DOUTPUT=${PROJECT_BINARY_DIR}/page.c
          -P ${CMAKE_CURRENT_LIST_DIR}/bundle.cmake
  DEPENDS ${web_sources} ${CMAKE_CURRENT_LIST_DIR}/bundle.cmake
  VERBATIM)
add_library(kd_page STATIC ${PROJECT_BINARY_DIR}/page.c)
