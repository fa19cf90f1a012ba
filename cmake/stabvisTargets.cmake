# The imported targets. The build tree and an installed package share this file.

# The names that Cargo gives its files, and what Rust's standard library needs from the system.
set(stabvis_static_file libstabvis.a)
set(stabvis_shared_file "libstabvis${CMAKE_SHARED_LIBRARY_SUFFIX}")
set(stabvis_import_file "")
set(stabvis_program_file "stabvis${CMAKE_EXECUTABLE_SUFFIX}")
if(WIN32)
    set(stabvis_shared_file stabvis.dll)
    set(stabvis_import_file libstabvis.dll.a)
    if(MSVC)
        set(stabvis_static_file stabvis.lib)
        set(stabvis_import_file stabvis.dll.lib)
    endif()
    set(stabvis_system_libraries advapi32 bcrypt dbghelp ntdll userenv ws2_32)
elseif(APPLE OR ANDROID)
    set(stabvis_system_libraries m)
else()
    set(stabvis_system_libraries pthread ${CMAKE_DL_LIBS} m)
endif()

# Any further argument goes to add_library.
function(stabvis_import include_dir lib_dir bin_dir)
    add_library(stabvis::static STATIC IMPORTED ${ARGN})
    set_target_properties(stabvis::static PROPERTIES
        IMPORTED_LOCATION "${lib_dir}/${stabvis_static_file}"
        INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
        INTERFACE_LINK_LIBRARIES "${stabvis_system_libraries}")

    add_library(stabvis::shared SHARED IMPORTED ${ARGN})
    target_include_directories(stabvis::shared INTERFACE "${include_dir}")
    if(WIN32)
        set_target_properties(stabvis::shared PROPERTIES
            IMPORTED_LOCATION "${bin_dir}/${stabvis_shared_file}"
            IMPORTED_IMPLIB "${lib_dir}/${stabvis_import_file}")
    else()
        if(APPLE)
            set(search_path "@rpath/")
        else()
            set(search_path "")
        endif()
        set_target_properties(stabvis::shared PROPERTIES
            IMPORTED_LOCATION "${lib_dir}/${stabvis_shared_file}"
            IMPORTED_SONAME "${search_path}${stabvis_shared_file}")
    endif()

    add_library(stabvis::stabvis INTERFACE IMPORTED ${ARGN})
    if(STABVIS_SHARED)
        target_link_libraries(stabvis::stabvis INTERFACE stabvis::shared)
    else()
        target_link_libraries(stabvis::stabvis INTERFACE stabvis::static)
    endif()

    if(STABVIS_PROGRAM)
        add_executable(stabvis::program IMPORTED ${ARGN})
        set_target_properties(stabvis::program PROPERTIES
            IMPORTED_LOCATION "${bin_dir}/${stabvis_program_file}")
    endif()
endfunction()
