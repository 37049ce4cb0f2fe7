add_library(kd_headers INTERFACE)
target_include_directories(kd_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)

add_library(kd_options INTERFACE)
target_compile_definitions(kd_options INTERFACE
  _XOPEN_SOURCE=700 _DEFAULT_SOURCE _DARWIN_C_SOURCE _FILE_OFFSET_BITS=64
  KD_VERSION="${PROJECT_VERSION}")
target_compile_options(kd_options INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
  -Wno-missing-field-initializers # zero is every struct's default
  -UNDEBUG # a broken invariant must stop a run before it prints a wrong number
  -ffp-contract=off # the same bits on every processor
  $<$<BOOL:${KINDLING_WERROR}>:-Werror>)

# On x86, gcc clears each event with `rep stos`, which is slow to start.
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(kd_options INTERFACE $<$<CONFIG:Release>:-mstringop-strategy=libcall>)
endif()

if(KINDLING_SANITIZE)
  add_compile_options(-fsanitize=${KINDLING_SANITIZE} -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=${KINDLING_SANITIZE})
endif()
