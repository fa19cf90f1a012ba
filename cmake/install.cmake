# Install rules. The result works from wherever it is moved to.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(FILES include/stabvis.h include/stabvis.hpp TYPE INCLUDE)
install(FILES "${stabvis_output}/${stabvis_static_file}" TYPE LIB)
if(WIN32)
    install(PROGRAMS "${stabvis_output}/${stabvis_shared_file}" TYPE BIN)
    install(FILES "${stabvis_output}/${stabvis_import_file}" TYPE LIB)
else()
    install(PROGRAMS "${stabvis_output}/${stabvis_shared_file}" TYPE LIB)
endif()
if(STABVIS_PROGRAM)
    install(PROGRAMS "${stabvis_output}/${stabvis_program_file}" TYPE BIN)
endif()
install(FILES LICENSE-APACHE LICENSE-MIT TYPE DOC)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/stabvis")
configure_package_config_file(cmake/stabvisConfig.cmake.in stabvisConfig.cmake
    INSTALL_DESTINATION "${package_dir}"
    PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
write_basic_package_version_file(stabvisConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/stabvisTargets.cmake "${PROJECT_BINARY_DIR}/stabvisConfig.cmake"
    "${PROJECT_BINARY_DIR}/stabvisConfigVersion.cmake" DESTINATION "${package_dir}")

file(RELATIVE_PATH pc_include_dir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM stabvis_system_libraries PREPEND -l OUTPUT_VARIABLE pc_libraries)
list(JOIN pc_libraries " " pc_libraries)
configure_file(cmake/stabvis.pc.in stabvis.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/stabvis.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
