# The libraries for ELF targets. Both consist of one object, in which only pm_* is global.

# It always runs: the archive's date says nothing once cargo has put back an earlier build.
set(object "${PROJECT_BINARY_DIR}/planarmap.o")
add_custom_target(planarmap_object
  COMMAND "${CMAKE_COMMAND}" -E env
          "LD=${CMAKE_LINKER}" "OBJCOPY=${CMAKE_OBJCOPY}" "READELF=${CMAKE_READELF}"
          sh "${PROJECT_SOURCE_DIR}/scripts/seal-archive" "${archive}" "${object}"
  BYPRODUCTS "${object}"
  VERBATIM)
add_dependencies(planarmap_object planarmap_cargo)
set_source_files_properties("${object}" PROPERTIES EXTERNAL_OBJECT ON GENERATED ON)

foreach(kind IN LISTS kinds)
  string(TOUPPER ${kind} type)
  add_library(planarmap_${kind} ${type} "${object}")
  add_dependencies(planarmap_${kind} planarmap_object)
endforeach()
if(hosted)
  target_link_options(planarmap_shared PRIVATE LINKER:--gc-sections,--as-needed)
  if(rust_target MATCHES "^i686" AND CMAKE_C_SIZEOF_DATA_PTR EQUAL 8)
    target_link_options(planarmap_shared PRIVATE -m32)
  endif()
endif()
