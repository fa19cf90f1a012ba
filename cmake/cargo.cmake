# The target stabvis_cargo, which runs Cargo and leaves its products in ${stabvis_output}.

find_program(STABVIS_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
if(NOT STABVIS_CARGO)
    message(FATAL_ERROR "stabvis needs Cargo to build from source. Install Rust (https://rustup.rs), "
        "set STABVIS_CARGO to its path, or use a prebuilt SDK archive with find_package(stabvis).")
endif()

set(stabvis_output "${PROJECT_BINARY_DIR}/out")
file(MAKE_DIRECTORY "${stabvis_output}")

set(arguments --locked --profile ${STABVIS_CARGO_PROFILE} --target-dir "${STABVIS_CARGO_DIR}")
set(built "${STABVIS_CARGO_DIR}")
if(STABVIS_CARGO_TARGET)
    list(APPEND arguments --target ${STABVIS_CARGO_TARGET})
    string(APPEND built "/${STABVIS_CARGO_TARGET}")
endif()
if(STABVIS_CARGO_PROFILE STREQUAL dev)
    string(APPEND built /debug)
else()
    string(APPEND built "/${STABVIS_CARGO_PROFILE}")
endif()

set(copied ${stabvis_shared_file} ${stabvis_import_file})
if(STABVIS_PROGRAM)
    list(APPEND copied ${stabvis_program_file})
else()
    list(APPEND arguments --lib --no-default-features)
endif()

set(sealing "")
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND CMAKE_OBJCOPY AND CMAKE_NM)
    set(sealing COMMAND "${CMAKE_COMMAND}"
        "-DINPUT=${built}/${stabvis_static_file}" "-DOUTPUT=${stabvis_output}/${stabvis_static_file}"
        "-DSHARED=${built}/${stabvis_shared_file}"
        "-DLD=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DNM=${CMAKE_NM}" "-DAR=${CMAKE_AR}"
        -P "${CMAKE_CURRENT_LIST_DIR}/seal.cmake")
else()
    list(APPEND copied ${stabvis_static_file})
endif()

set(products ${copied} ${stabvis_static_file})
list(REMOVE_DUPLICATES products)
list(TRANSFORM products PREPEND "${stabvis_output}/")
list(TRANSFORM copied PREPEND "${built}/")

# It always runs, since only Cargo knows what is out of date. Unchanged products keep their dates.
add_custom_target(stabvis_cargo ALL
    COMMAND "${STABVIS_CARGO}" build ${arguments}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${copied} "${stabvis_output}"
    ${sealing}
    BYPRODUCTS ${products}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
