# The tests of the library and of generated headers, on this computer. `cargo xtask c` builds and runs them.
cmake_minimum_required(VERSION 3.21)
project(pmachine_tests C CXX)

set(PMACHINE_FEATURES "real;math;int64;double;tasks")
add_subdirectory(.. pmachine)

set(shared ../../tests/tests/bindings/scripts)
add_executable(tests main.c board.c crossing.c running.c arguments.c device.c names.c guide.c cplusplus.cpp)
target_link_libraries(tests PRIVATE pmachine)
foreach(unit everything awkward size boiler)
    pmachine_bindings(tests ${shared}/${unit}.pp)
endforeach()
pmachine_script(tests ${shared}/exercise.pas)
pmachine_script(tests ${shared}/night.pas)
pmachine_script(tests ticking.pas)
pmachine_script(tests waiting.pas)
pmachine_script(tests foreign.pas)
pmachine_script(tests in_cells.pas --machine 1)

set_target_properties(tests PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_STANDARD 11 CXX_EXTENSIONS OFF)
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_compile_options(tests PRIVATE -g -Wall -Wextra -Werror -Wpedantic ${sanitizers})
target_link_options(tests PRIVATE ${sanitizers})
