# Gives the targets planarmap::static and planarmap::shared, and planarmap::planarmap, which is the
# static one unless BUILD_SHARED_LIBS is set. docs/embedding.md describes the options.
cmake_minimum_required(VERSION 3.16...3.31)

file(READ "${CMAKE_CURRENT_SOURCE_DIR}/include/planarmap.h" header)
string(REGEX MATCH "#define PM_ABI_VERSION ([0-9]+)" _ "${header}")
set(abi_version "${CMAKE_MATCH_1}")
string(REGEX MATCH "#define PM_VERSION_STRING \"([0-9.]+)" _ "${header}")
project(planarmap VERSION "${CMAKE_MATCH_1}" LANGUAGES C
        DESCRIPTION "Reconstructs a planar map from its branching curve")

string(COMPARE EQUAL "${CMAKE_SYSTEM_NAME}" Generic bare_metal)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(PLANARMAP_FREESTANDING "Build for no operating system" ${bare_metal})
if(PLANARMAP_FREESTANDING)
  set(hosted OFF)
else()
  set(hosted ON)
endif()
option(PLANARMAP_RATIONAL "Include reconstruction over the rationals" ${hosted})
option(PLANARMAP_INSTALL "Add the rules of `cmake --install`" ${top_level})

set(kinds static)
set(definitions "")
if(hosted)
  list(APPEND kinds shared)
else()
  list(APPEND definitions PM_FREESTANDING)
endif()
if(NOT PLANARMAP_RATIONAL)
  list(APPEND definitions PM_WITHOUT_RATIONAL)
endif()

# What Rust's own library calls. On Apple's systems that is libSystem, which is always linked.
if(NOT hosted OR APPLE)
  set(system_libraries "")
elseif(WIN32)
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp)
else()
  set(system_libraries -pthread dl m)
endif()

include(GNUInstallDirs)
include(cmake/rust-target.cmake)
include(cmake/cargo.cmake)
if(WIN32 OR APPLE)
  include(cmake/unsealed.cmake)
else()
  include(cmake/sealed.cmake)
endif()

foreach(kind IN LISTS kinds)
  add_library(planarmap::${kind} ALIAS planarmap_${kind})
  set_target_properties(planarmap_${kind} PROPERTIES
    OUTPUT_NAME planarmap EXPORT_NAME ${kind} LINKER_LANGUAGE C)
  target_include_directories(planarmap_${kind} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_compile_definitions(planarmap_${kind} INTERFACE ${definitions})
  # The wrapper needs C++17. A project that has no C++ must not be asked for it.
  target_compile_features(planarmap_${kind} INTERFACE
    "$<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_17>")
  target_link_libraries(planarmap_${kind} PRIVATE ${system_libraries})
endforeach()
if(hosted)
  set_target_properties(planarmap_shared PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${abi_version})
  target_compile_definitions(planarmap_shared INTERFACE PM_SHARED)
endif()
if(hosted AND BUILD_SHARED_LIBS)
  add_library(planarmap::planarmap ALIAS planarmap_shared)
else()
  add_library(planarmap::planarmap ALIAS planarmap_static)
endif()

if(PLANARMAP_INSTALL)
  include(cmake/install.cmake)
endif()
