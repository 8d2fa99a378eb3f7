cmake_minimum_required(VERSION 3.20)
project(rheoduct LANGUAGES CXX)

option(RHEODUCT_WERROR "Treat compiler warnings as errors" OFF)
option(RHEODUCT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "rheoduct needs the vector types of GCC or Clang. On Windows, use WSL.")
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Link-time optimisation could move code between the instruction sets.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_library(rheoduct_options INTERFACE)
target_include_directories(rheoduct_options INTERFACE ${PROJECT_SOURCE_DIR}/cpp
                                                      ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(rheoduct_options INTERFACE Threads::Threads)
target_compile_options(rheoduct_options INTERFACE -Wall -Wextra -fno-math-errno
                                                  $<$<BOOL:${RHEODUCT_WERROR}>:-Werror>)
if(RHEODUCT_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(rheoduct_options INTERFACE ${sanitizers} -O1 -g1)
  target_compile_definitions(rheoduct_options INTERFACE RHEODUCT_SANITIZE)
  target_link_options(rheoduct_options INTERFACE ${sanitizers})
endif()

# The baseline comes first: where several objects hold the same inline function, the linker keeps
# the first, and that one must run on every CPU.
set(isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND isas avx2 avx512)
endif()
set(RHEODUCT_VECTOR_PATHS "" CACHE STRING "The vector paths to build, slowest first; by default all")
if(RHEODUCT_VECTOR_PATHS)
  set(isas ${RHEODUCT_VECTOR_PATHS})
endif()
list(TRANSFORM isas REPLACE "(.+)" "X(\\1, __VA_ARGS__)" OUTPUT_VARIABLE each_isa)
list(JOIN each_isa " " each_isa)
file(CONFIGURE OUTPUT generated/isas.hpp CONTENT "#define RHEODUCT_EACH_ISA(X, ...) ${each_isa}\n")
set(avx2_flags -mavx2 -mfma)
set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mavx2 -mfma)

# Left to itself, GCC copies a vector in 16-byte halves, and the next load of it stalls on them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=256 has_move_max)
if(has_move_max)
  list(APPEND avx2_flags -mmove-max=256 -mstore-max=256 -mno-avx256-split-unaligned-load
       -mno-avx256-split-unaligned-store)
  list(APPEND avx512_flags -mmove-max=512 -mstore-max=512)
endif()

# Dispatch, threads and records, for every extension.
add_library(rheoduct_runtime STATIC cpp/runtime/dispatch.cpp cpp/runtime/record.cpp
                                    cpp/runtime/settings.cpp cpp/runtime/threads.cpp)
target_link_libraries(rheoduct_runtime PUBLIC rheoduct_options)

# What the extensions' bindings share.
add_library(rheoduct_bindings STATIC cpp/bindings/python.cpp)
target_link_libraries(rheoduct_bindings PUBLIC rheoduct_runtime pybind11::module)

# Adds sources to a target once for each instruction set, as the libraries <target>_<isa>.
function(rheoduct_vector_sources target)
  foreach(isa IN LISTS isas)
    set(build ${target}_${isa})
    add_library(${build} OBJECT ${ARGN})
    target_compile_definitions(${build} PRIVATE RHEODUCT_ISA=${isa})
    # Only explicit fma() fuses, so that every vector width rounds alike.
    target_compile_options(${build} PRIVATE ${${isa}_flags} -ffp-contract=off)
    # GCC spills less when it schedules the interleaved registers before allocating them.
    target_compile_options(${build} PRIVATE
                           "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
    target_link_libraries(${build} PRIVATE rheoduct_options)
    target_link_libraries(${target} PRIVATE ${build})
  endforeach()
endfunction()

# Each file <subject>_table.cpp lists kernels that become ufuncs.
file(GLOB tables CONFIGURE_DEPENDS cpp/*/*_table.cpp)
set(subjects "")
foreach(table IN LISTS tables)
  string(REGEX REPLACE ".*/(.*)_table.cpp" "\\1" subject ${table})
  string(APPEND subjects " X(${subject})")
endforeach()
file(CONFIGURE OUTPUT generated/subjects.hpp CONTENT "#define RHEODUCT_SUBJECTS(X)${subjects}\n")

pybind11_add_module(_core NO_EXTRAS cpp/bindings/module.cpp cpp/bindings/runtime.cpp
                    cpp/bindings/ufuncs.cpp cpp/bindings/fluids.cpp cpp/bindings/line.cpp
                    cpp/bindings/sections.cpp cpp/runtime/kernels.cpp)
target_link_libraries(_core PRIVATE rheoduct_bindings Python::NumPy)
file(GLOB vector_sources CONFIGURE_DEPENDS cpp/fluids/*.cpp cpp/wall/*.cpp cpp/line/*.cpp
     cpp/sections/*.cpp)
list(APPEND vector_sources cpp/network/case.cpp cpp/network/laws.cpp cpp/network/newton.cpp
     cpp/network/solve.cpp)
list(REMOVE_ITEM vector_sources ${tables})
rheoduct_vector_sources(_core ${tables} ${vector_sources})
target_sources(_core PRIVATE cpp/bindings/network.cpp cpp/network/graph.cpp cpp/network/job.cpp)
install(TARGETS _core DESTINATION rheoduct)

add_subdirectory(cpp/duct)
add_subdirectory(cpp/sweep)
