# The target planarmap_cargo, which has cargo build the file ${archive}.

find_program(PLANARMAP_CARGO cargo PATHS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
             NO_CMAKE_FIND_ROOT_PATH DOC "The cargo that builds planarmap")
if(NOT PLANARMAP_CARGO)
  message(FATAL_ERROR "Building planarmap needs Rust, but cargo was not found: install Rust, or set "
                      "PLANARMAP_CARGO. An installed copy of planarmap needs no Rust.")
endif()
set(PLANARMAP_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
option(PLANARMAP_BUILD_STD "Compile Rust's own library too, for a target that is not installed" OFF)

# A cargo that rustup does not manage must not pick up rustup's compiler from the PATH.
get_filename_component(cargo_folder "${PLANARMAP_CARGO}" DIRECTORY)
set(environment "")
if(DEFINED ENV{RUSTC})
  set(rustc "$ENV{RUSTC}")
elseif(EXISTS "${cargo_folder}/rustc")
  set(rustc "${cargo_folder}/rustc")
  list(APPEND environment "RUSTC=${rustc}")
else()
  set(rustc rustc)
endif()

set(target_argument "")
if(rust_target)
  set(target_argument --target "${rust_target}")
endif()
execute_process(COMMAND "${rustc}" --print cfg ${target_argument}
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE settings ERROR_QUIET)
if(pointer_bytes AND settings MATCHES "target_pointer_width=\"([0-9]+)\"")
  math(EXPR pointer_bits "8 * ${pointer_bytes}")
  if(NOT pointer_bits EQUAL CMAKE_MATCH_1)
    message(FATAL_ERROR "The C compiler makes ${pointer_bits}-bit code, but Rust would make planarmap "
                        "${CMAKE_MATCH_1}-bit: set PLANARMAP_RUST_TARGET to a ${pointer_bits}-bit target.")
  endif()
endif()

if(hosted)
  set(profile lto)
  set(features hosted)
  set(build_std -Zbuild-std)
else()
  set(profile freestanding)
  set(features freestanding)
  set(build_std -Zbuild-std=core,alloc)
endif()
if(PLANARMAP_RATIONAL)
  string(APPEND features ,rational)
endif()
if(PLANARMAP_BUILD_STD)
  list(APPEND environment RUSTC_BOOTSTRAP=1)
else()
  set(build_std "")
endif()

# A microcontroller is short of flash before it is short of time.
if(rust_target MATCHES "^(thumb|riscv32)" AND NOT DEFINED ENV{CARGO_PROFILE_FREESTANDING_OPT_LEVEL})
  list(APPEND environment CARGO_PROFILE_FREESTANDING_OPT_LEVEL=s)
endif()
if(CMAKE_OSX_DEPLOYMENT_TARGET AND rust_target MATCHES "-apple-darwin")
  list(APPEND environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
elseif(CMAKE_OSX_DEPLOYMENT_TARGET AND rust_target MATCHES "-apple-ios")
  list(APPEND environment "IPHONEOS_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()

set(archive_name libplanarmap.a)
if(rust_target MATCHES "-msvc$")
  set(archive_name planarmap.lib)
endif()
get_filename_component(archive
  "${PLANARMAP_CARGO_TARGET_DIR}/${rust_target}/${profile}/${archive_name}" ABSOLUTE)

# It always runs, since only cargo knows whether anything has changed. Cargo seeks its settings, such
# as where vendored crates are, from the folder in which it starts.
add_custom_target(planarmap_cargo
  COMMAND "${CMAKE_COMMAND}" -E env ${environment}
          "${PLANARMAP_CARGO}" rustc --lib --crate-type staticlib --locked --profile ${profile}
          --no-default-features --features ${features} ${target_argument} ${build_std}
          --target-dir "${PLANARMAP_CARGO_TARGET_DIR}"
  BYPRODUCTS "${archive}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building planarmap with cargo"
  USES_TERMINAL VERBATIM)
