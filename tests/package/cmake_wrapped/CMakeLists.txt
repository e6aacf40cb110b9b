cmake_minimum_required(VERSION 3.13)
project(user C)

find_package(Threads REQUIRED)

add_executable(lost_update lost_update.c)
target_link_libraries(lost_update Threads::Threads)

# A probe and a generator must run as they would with any compiler.
file(WRITE ${CMAKE_BINARY_DIR}/probe.c "#include <stdio.h>\nint main(void) { puts(\"probed\"); return 42; }")
try_run(status compiled ${CMAKE_BINARY_DIR} ${CMAKE_BINARY_DIR}/probe.c RUN_OUTPUT_VARIABLE printed)
if(NOT status EQUAL 42 OR NOT printed STREQUAL "probed\n")
  message(FATAL_ERROR "The probe exited with ${status}, and printed: ${printed}")
endif()

add_executable(generator generator.c)
add_custom_command(OUTPUT table.h COMMAND echo 6 | $<TARGET_FILE:generator> > table.h DEPENDS generator)
target_sources(lost_update PRIVATE table.h)
