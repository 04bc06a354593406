# A user's project, which finds an installed planarmap or fetches one from SOURCE. It names no
# standard of C++: the target must ask for that.
cmake_minimum_required(VERSION 3.16...3.31)
project(consumer CXX)

if(SOURCE)
  include(FetchContent)
  FetchContent_Declare(planarmap SOURCE_DIR "${SOURCE}")
  FetchContent_MakeAvailable(planarmap)
else()
  find_package(planarmap 0.1 REQUIRED)
endif()

enable_language(C)
add_compile_options(-Wall -Wextra -pedantic -Werror)
foreach(language c cpp)
  foreach(kind planarmap shared)
    add_executable(${language}-${kind} ../../../c-examples/reconstruct.${language})
    target_link_libraries(${language}-${kind} PRIVATE planarmap::${kind})
  endforeach()
endforeach()
