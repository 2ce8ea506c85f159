# Add this folder with add_subdirectory(). It gives the library `pmachine`, and the functions pmachine_bindings() and
# pmachine_script(). docs/c.md is its page.
cmake_minimum_required(VERSION 3.21)
project(pmachine C)

set(PMACHINE_RUST_TARGET "" CACHE STRING "The chip's Rust target, such as thumbv7em-none-eabihf; empty for this computer")
set(PMACHINE_FEATURES "real;math" CACHE STRING "What scripts may use: any of real, math, int64, double and tasks; and native, for native code")
set(PMACHINE_COMMAND "" CACHE FILEPATH "The pmachine command; empty to build it from this checkout")
set(PMACHINE_CARGO "cargo" CACHE STRING "The command that builds the library, as a list")
set(PMACHINE_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo puts what it builds")

set(profile hosted)
if(PMACHINE_RUST_TARGET MATCHES "-none")
    set(profile release)
endif()
if(PMACHINE_RUST_TARGET)
    set(target_arguments --target "${PMACHINE_RUST_TARGET}")
elseif(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "Set PMACHINE_RUST_TARGET to the chip's Rust target, such as thumbv7em-none-eabihf")
endif()
string(REPLACE ";" "," features "${PMACHINE_FEATURES}")
cmake_path(APPEND PMACHINE_CARGO_DIR ${PMACHINE_RUST_TARGET} ${profile} libpmachine.a OUTPUT_VARIABLE built)
set(library "${CMAKE_CURRENT_BINARY_DIR}/libpmachine.a")

# Cargo knows best what is out of date, so it is asked at each build.
add_custom_target(pmachine_library
    COMMAND ${PMACHINE_CARGO} build --quiet --profile ${profile} ${target_arguments} "--features=${features}"
        --manifest-path "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" --target-dir "${PMACHINE_CARGO_DIR}"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}" "${library}"
    BYPRODUCTS "${library}" USES_TERMINAL VERBATIM)

add_library(pmachine STATIC IMPORTED GLOBAL)
add_dependencies(pmachine pmachine_library)
set_target_properties(pmachine PROPERTIES IMPORTED_LOCATION "${library}")
target_include_directories(pmachine INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
# The library is one object file. Without this, a firmware would get all of it.
target_link_options(pmachine INTERFACE "LINKER:$<IF:$<PLATFORM_ID:Darwin>,-dead_strip,--gc-sections>")

if(PMACHINE_COMMAND)
    set(command "${PMACHINE_COMMAND}")
else()
    set(command cargo run --quiet --release --package pmachine --manifest-path "${CMAKE_CURRENT_SOURCE_DIR}/../Cargo.toml"
        --target-dir "${PMACHINE_CARGO_DIR}" --)
endif()
set_property(GLOBAL PROPERTY PMACHINE_RUN "${command}")

# Has the command make a header of `source` for `target`, and again when that or a file that it uses has changed.
function(_pmachine_header target verb source ending)
    get_property(command GLOBAL PROPERTY PMACHINE_RUN)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source STEM LAST_ONLY stem)
    set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.pmachine")
    set(header "${folder}/${stem}${ending}")
    file(MAKE_DIRECTORY "${folder}")
    add_custom_command(OUTPUT "${header}"
        COMMAND ${command} ${verb} "${source}" -o "${header}" --depfile "${header}.d" ${ARGN}
        DEPENDS "${source}" ${PMACHINE_COMMAND} DEPFILE "${header}.d"
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
    target_sources(${target} PRIVATE "${header}")
    target_include_directories(${target} PRIVATE "${folder}")
endfunction()

# Gives `target` the header UNIT.h, from the unit that declares its interface. What follows goes to `pmachine bindings`.
function(pmachine_bindings target unit)
    _pmachine_header(${target} bindings "${unit}" .h ${ARGN})
endfunction()

# Gives `target` the header SCRIPT_image.h, with the script as a C array. What follows goes to `pmachine build`.
function(pmachine_script target script)
    _pmachine_header(${target} build "${script}" _image.h --emit c --strip ${ARGN})
endfunction()
