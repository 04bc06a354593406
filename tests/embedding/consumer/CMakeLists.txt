# A user's project, which finds an installed planarmap or fetches one from SOURCE.
cmake_minimum_required(VERSION 3.16...3.31)
project(consumer CXX)
set(CMAKE_CXX_STANDARD 17)

if(SOURCE)
  include(FetchContent)
  FetchContent_Declare(planarmap SOURCE_DIR "${SOURCE}")
  FetchContent_MakeAvailable(planarmap)
else()
  find_package(planarmap 0.1 REQUIRED)
endif()

add_library(example OBJECT reconstruct.cpp)
target_link_libraries(example PRIVATE planarmap::planarmap)
foreach(kind planarmap shared)
  add_executable(with-${kind} $<TARGET_OBJECTS:example>)
  target_link_libraries(with-${kind} PRIVATE planarmap::${kind})
endforeach()
