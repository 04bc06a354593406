# What `cmake --install` copies. Every path in it is relative, so the installed copy can be moved.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/planarmap")

list(TRANSFORM kinds PREPEND planarmap_ OUTPUT_VARIABLE targets)
install(TARGETS ${targets} EXPORT planarmap-targets)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE-MIT LICENSE-APACHE DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/planarmap")

install(EXPORT planarmap-targets NAMESPACE planarmap:: DESTINATION "${package_folder}")
write_basic_package_version_file(planarmap-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/planarmap-config.cmake "${PROJECT_BINARY_DIR}/planarmap-config-version.cmake"
        DESTINATION "${package_folder}")

file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM definitions PREPEND -D OUTPUT_VARIABLE pc_definitions)
list(JOIN pc_definitions " " pc_definitions)
list(JOIN system_libraries " " pc_libraries)
configure_file(cmake/planarmap.pc.in planarmap.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/planarmap.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
