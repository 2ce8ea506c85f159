cmake_minimum_required(VERSION 3.21)
set(CMAKE_TOOLCHAIN_FILE "${CMAKE_CURRENT_SOURCE_DIR}/cortex-m4.cmake")
project(blinker C)

set(BLINKER_KEY "" CACHE FILEPATH "The owner's key, from `pmachine key public --raw`; without one, nobody may change the script")

set(PMACHINE_RUST_TARGET thumbv7em-none-eabihf)
set(PMACHINE_FEATURES "tasks;native")
add_subdirectory(../../host-c pmachine)

add_executable(blinker src/main.c src/imports.c src/board.c src/startup.c)
target_link_libraries(blinker PRIVATE pmachine)
pmachine_bindings(blinker scripts/lamp.pas)
pmachine_script(blinker scripts/blink.pas)

target_compile_options(blinker PRIVATE -std=c99 -Wall -Wextra -Werror)
target_link_options(blinker PRIVATE "-T${CMAKE_CURRENT_SOURCE_DIR}/mps2.ld")

if(BLINKER_KEY)
    file(READ "${BLINKER_KEY}" key HEX)
    string(LENGTH "${key}" digits)
    if(NOT digits EQUAL 64)
        message(FATAL_ERROR "${BLINKER_KEY} is not the 32 bytes of `pmachine key public --raw`")
    endif()
    string(REGEX REPLACE "(..)" "0x\\1," key "${key}")
    target_compile_definitions(blinker PRIVATE "OWNER_KEY=${key}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${BLINKER_KEY}")
endif()
