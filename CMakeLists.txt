# Builds stabvis with Cargo, and gives the targets stabvis::stabvis, stabvis::static and stabvis::shared.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(stabvis VERSION ${version} LANGUAGES C)

option(STABVIS_SHARED "Make stabvis::stabvis the shared library" ${BUILD_SHARED_LIBS})
option(STABVIS_PROGRAM "Build the stabvis program too" ${PROJECT_IS_TOP_LEVEL})
option(STABVIS_EXAMPLES "Build the examples and tests" ${PROJECT_IS_TOP_LEVEL})
option(STABVIS_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
set(STABVIS_CARGO_PROFILE release CACHE STRING "Cargo's profile, whatever the build type")
set(STABVIS_CARGO_TARGET "" CACHE STRING "Rust's target triple, for a cross build")
set(STABVIS_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")

include(cmake/stabvisTargets.cmake)
include(cmake/cargo.cmake)
stabvis_import("${PROJECT_SOURCE_DIR}/include" "${stabvis_output}" "${stabvis_output}" GLOBAL)
foreach(target IN ITEMS static shared program)
    if(TARGET stabvis::${target})
        add_dependencies(stabvis::${target} stabvis_cargo)
    endif()
endforeach()

if(STABVIS_INSTALL)
    include(cmake/install.cmake)
endif()

if(STABVIS_EXAMPLES)
    enable_language(CXX)
    enable_testing()
    add_subdirectory(cpp_examples)
    add_subdirectory(tests/sdk)
endif()
