# What `cmake --install` copies. Every path in it is relative, so the installed copy can be moved.
# A program needs the component planarmap_Runtime to run, and planarmap_Development too to be built.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/planarmap")
set(runtime COMPONENT planarmap_Runtime)
set(development COMPONENT planarmap_Development)

list(TRANSFORM kinds PREPEND planarmap_ OUTPUT_VARIABLE targets)
install(TARGETS ${targets} EXPORT planarmap-targets
        RUNTIME ${runtime}
        LIBRARY ${runtime} NAMELINK_COMPONENT planarmap_Development
        ARCHIVE ${development})
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}" ${development})
install(FILES LICENSE-MIT LICENSE-APACHE
        DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/planarmap" ${runtime})

install(EXPORT planarmap-targets NAMESPACE planarmap:: DESTINATION "${package_folder}" ${development})
write_basic_package_version_file(planarmap-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/planarmap-config.cmake "${PROJECT_BINARY_DIR}/planarmap-config-version.cmake"
        DESTINATION "${package_folder}" ${development})

# The prefix can still change at installation, so relative folders are measured from a stand-in.
set(prefix /prefix)
if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}" OR IS_ABSOLUTE "${CMAKE_INSTALL_INCLUDEDIR}")
  get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
endif()
get_filename_component(libdir "${CMAKE_INSTALL_LIBDIR}" ABSOLUTE BASE_DIR "${prefix}")
get_filename_component(includedir "${CMAKE_INSTALL_INCLUDEDIR}" ABSOLUTE BASE_DIR "${prefix}")
file(RELATIVE_PATH pc_prefix "${libdir}/pkgconfig" "${prefix}")
string(REGEX REPLACE "/$" "" pc_prefix "${pc_prefix}")
file(RELATIVE_PATH pc_libdir "${prefix}" "${libdir}")
file(RELATIVE_PATH pc_includedir "${prefix}" "${includedir}")
list(TRANSFORM definitions PREPEND -D OUTPUT_VARIABLE pc_definitions)
list(JOIN pc_definitions " " pc_definitions)
list(TRANSFORM system_libraries REPLACE "^([^-].*)" "-l\\1" OUTPUT_VARIABLE pc_libraries)
list(JOIN pc_libraries " " pc_libraries)
configure_file(cmake/planarmap.pc.in planarmap.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/planarmap.pc"
        DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" ${development})
