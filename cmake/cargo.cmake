# The target planarmap_object, which has cargo build the file ${object}.

if(APPLE OR WIN32)
  message(FATAL_ERROR "planarmap's CMake build is for ELF targets. Elsewhere, link the result of "
                      "`cargo rustc --lib --profile lto --crate-type staticlib,cdylib "
                      "--no-default-features --features hosted,rational`.")
endif()

find_program(PLANARMAP_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin"
             NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds planarmap")
if(NOT PLANARMAP_CARGO)
  message(FATAL_ERROR "Building planarmap needs Rust, but cargo was not found: install Rust, or set "
                      "PLANARMAP_CARGO. An installed copy of planarmap needs no Rust.")
endif()
set(PLANARMAP_RUST_TARGET "" CACHE STRING "The Rust target; by default that of the C compiler")
set(PLANARMAP_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
option(PLANARMAP_BUILD_STD "Compile Rust's own library too, for a target that is not installed" OFF)

set(rust_target "${PLANARMAP_RUST_TARGET}")
if(CMAKE_CROSSCOMPILING AND NOT rust_target)
  set(machine "${CMAKE_C_COMPILER_TARGET}")
  if(NOT machine)
    execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine
                    OUTPUT_VARIABLE machine OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  if(machine MATCHES "^(aarch64|x86_64|i686)-(.*-)?linux-(gnu|musl)$")
    set(rust_target "${CMAKE_MATCH_1}-unknown-linux-${CMAKE_MATCH_3}")
  elseif(machine MATCHES "^arm(v7[al]?)?-(.*-)?linux-(gnu|musl)eabihf$")
    set(rust_target "armv7-unknown-linux-${CMAKE_MATCH_3}eabihf")
  else()
    message(FATAL_ERROR "planarmap cannot tell the Rust target for \"${machine}\": set "
                        "PLANARMAP_RUST_TARGET, such as thumbv7em-none-eabihf for a Cortex-M4F.")
  endif()
endif()

set(arguments --object)
if(rust_target)
  list(APPEND arguments --target "${rust_target}")
endif()
if(PLANARMAP_BUILD_STD)
  list(APPEND arguments --build-std)
endif()
if(PLANARMAP_FREESTANDING)
  list(APPEND arguments --freestanding)
endif()
if(PLANARMAP_RATIONAL)
  list(APPEND arguments --with-rational)
else()
  list(APPEND arguments --without-rational)
endif()

# A cargo that rustup does not manage must not pick up rustup's compiler from the PATH.
get_filename_component(cargo_folder "${PLANARMAP_CARGO}" DIRECTORY)
set(compiler "")
if(EXISTS "${cargo_folder}/rustc" AND NOT DEFINED ENV{RUSTC})
  set(compiler "RUSTC=${cargo_folder}/rustc")
endif()

# It always runs, since only cargo knows whether anything has changed.
set(object "${PROJECT_BINARY_DIR}/planarmap.o")
add_custom_target(planarmap_object
  COMMAND "${CMAKE_COMMAND}" -E env ${compiler} "CARGO=${PLANARMAP_CARGO}"
          "CARGO_TARGET_DIR=${PLANARMAP_CARGO_TARGET_DIR}" "LD=${CMAKE_LINKER}"
          "OBJCOPY=${CMAKE_OBJCOPY}" "READELF=${CMAKE_READELF}"
          sh "${PROJECT_SOURCE_DIR}/scripts/build-library" ${arguments} "${PROJECT_BINARY_DIR}"
  BYPRODUCTS "${object}"
  COMMENT "Building planarmap with cargo"
  USES_TERMINAL VERBATIM)
set_source_files_properties("${object}" PROPERTIES EXTERNAL_OBJECT ON GENERATED ON)
