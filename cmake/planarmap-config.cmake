# find_package(planarmap) gives planarmap::static and planarmap::shared, and planarmap::planarmap,
# which is the static one unless BUILD_SHARED_LIBS is set.

include("${CMAKE_CURRENT_LIST_DIR}/planarmap-targets.cmake")
if(NOT TARGET planarmap::planarmap)
  add_library(planarmap::planarmap INTERFACE IMPORTED)
  if(BUILD_SHARED_LIBS AND TARGET planarmap::shared)
    set_target_properties(planarmap::planarmap PROPERTIES INTERFACE_LINK_LIBRARIES planarmap::shared)
  else()
    set_target_properties(planarmap::planarmap PROPERTIES INTERFACE_LINK_LIBRARIES planarmap::static)
  endif()
endif()
