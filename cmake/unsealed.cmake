# The libraries for Windows and Apple's systems. The static one is Rust's archive as it is. The
# shared one is linked from that, and exports the functions of the header.

# A copy whose date changes just when its content does.
set(copy "${PROJECT_BINARY_DIR}/rust/${archive_name}")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/rust")
add_custom_target(planarmap_archive
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${archive}" "${copy}"
  BYPRODUCTS "${copy}"
  VERBATIM)
add_dependencies(planarmap_archive planarmap_cargo)

# CMake makes no library without a source. Renewing it is what has every generator link again.
foreach(kind IN LISTS kinds)
  set(stub "${PROJECT_BINARY_DIR}/${kind}.c")
  add_custom_command(OUTPUT "${stub}"
    COMMAND "${CMAKE_COMMAND}" -E copy "${CMAKE_CURRENT_LIST_DIR}/stub.c" "${stub}"
    COMMAND "${CMAKE_COMMAND}" -E touch "${stub}"
    DEPENDS "${copy}"
    VERBATIM)
  string(TOUPPER ${kind} type)
  add_library(planarmap_${kind} ${type} "${stub}")
  add_dependencies(planarmap_${kind} planarmap_archive)
endforeach()
add_custom_command(TARGET planarmap_static POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E copy "${copy}" "$<TARGET_FILE:planarmap_static>"
  VERBATIM)
if(NOT hosted)
  return()
endif()

set(header_file "${PROJECT_SOURCE_DIR}/include/planarmap.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header_file}")
file(STRINGS "${header_file}" lines REGEX "^(#if|#endif|[A-Za-z].*[ *]pm_[a-z0-9_]+\\()")
set(functions "")
set(is_present ON)
foreach(line IN LISTS lines)
  if(line STREQUAL "#if defined(PM_FREESTANDING)")
    set(is_present OFF)
  elseif(line STREQUAL "#if defined(PM_HAS_RATIONAL)")
    set(is_present ${PLANARMAP_RATIONAL})
  elseif(line MATCHES "^#endif")
    set(is_present ON)
  elseif(is_present AND line MATCHES "[ *](pm_[a-z0-9_]+)\\(")
    list(APPEND functions ${CMAKE_MATCH_1})
  endif()
endforeach()

target_link_libraries(planarmap_shared PRIVATE "${copy}")
if(APPLE)
  set(exports "${PROJECT_BINARY_DIR}/exports.txt")
  list(TRANSFORM functions PREPEND _)
  list(JOIN functions "\n" names)
  file(GENERATE OUTPUT "${exports}" CONTENT "${names}\n")
  # Not every linker takes a member of the archive just because it is to be exported.
  list(TRANSFORM functions PREPEND "LINKER:-u," OUTPUT_VARIABLE roots)
  target_link_options(planarmap_shared PRIVATE
    ${roots} "LINKER:-exported_symbols_list,${exports}" LINKER:-dead_strip)
else()
  set(exports "${PROJECT_BINARY_DIR}/planarmap.def")
  list(JOIN functions "\n" names)
  file(GENERATE OUTPUT "${exports}" CONTENT "EXPORTS\n${names}\n")
  target_sources(planarmap_shared PRIVATE "${exports}")
  if(MINGW)
    # So the DLL needs no other beside it.
    target_link_options(planarmap_shared PRIVATE -static LINKER:--gc-sections)
  else()
    # planarmap.lib is the static library.
    set_target_properties(planarmap_shared PROPERTIES IMPORT_SUFFIX .dll.lib)
  endif()
endif()
