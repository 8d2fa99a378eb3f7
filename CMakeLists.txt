cmake_minimum_required(VERSION 3.20)
project(rheoduct LANGUAGES CXX)

option(RHEODUCT_WERROR "Treat compiler warnings as errors" OFF)
option(RHEODUCT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(RHEODUCT_NARROW "Build the quicker code for single cases, even without all vector paths" OFF)

if(MSVC OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "rheoduct needs the vector types of GCC or Clang. On Windows, install a "
                      "wheel, or put the g++ of MinGW-w64 on the PATH (see docs/development.md).")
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
if(MINGW)
  target_compile_definitions(rheoduct_options INTERFACE MS_WIN64)
  # The C++ runtime goes inside each extension, so that a wheel needs no DLL that Windows lacks.
  target_link_options(rheoduct_options INTERFACE -static)
  # GCC spills vectors as if it had aligned the stack for them, which on Windows it has not.
  target_compile_options(rheoduct_options INTERFACE
                         $<$<CXX_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
endif()

include(cmake/vector_paths.cmake)

# A compiler cache does better without precompiled headers.
if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "ccache")
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()
set(standard_headers <algorithm> <array> <cmath> <functional> <memory> <optional> <stdexcept>
                     <string> <variant> <vector>)

# Sources are found, not listed. take(name regex) moves those that match from `sources` to `name`.
file(GLOB_RECURSE sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS cpp/*.cpp)
macro(take name regex)
  set(${name} ${sources})
  list(FILTER ${name} INCLUDE REGEX "${regex}")
  list(FILTER sources EXCLUDE REGEX "${regex}")
endmacro()

# Writes generated/<file>, in which <macro>(X) applies X to the name that `regex` finds in each path.
function(list_in_header file macro regex)
  set(names ${ARGN})
  list(FILTER names INCLUDE REGEX "${regex}")
  list(TRANSFORM names REPLACE "${regex}" " X(\\1)")
  list(JOIN names "" names)
  file(CONFIGURE OUTPUT generated/${file} CONTENT "#define ${macro}(X)${names}\n")
endfunction()

function(add_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE rheoduct_options)
endfunction()

function(add_vector_objects name isa)
  add_objects(${name} ${ARGN})
  # Only explicit fma() fuses, so that every vector width rounds alike. GCC spills less when it
  # schedules the interleaved registers before allocating them.
  target_compile_options(${name} PRIVATE ${${isa}_flags} -ffp-contract=off
                         "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
endfunction()

function(add_extension name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "BINDINGS;SOURCES;NARROW;OPTIONS")

  # pybind11 costs seconds in each file that includes it, so the bindings are compiled as one file.
  set(includes cpp/bindings/python.cpp ${arg_BINDINGS})
  list(TRANSFORM includes REPLACE "^cpp/(.+)" "#include \"\\1\"\n")
  list(JOIN includes "" includes)
  file(CONFIGURE OUTPUT generated/${name}.cpp CONTENT "${includes}")
  add_objects(${name}_bindings ${PROJECT_BINARY_DIR}/generated/${name}.cpp)
  target_link_libraries(${name}_bindings PRIVATE pybind11::module)
  target_compile_options(${name}_bindings PRIVATE ${arg_OPTIONS})

  # A file that opens the namespace RHEODUCT_ISA is compiled once for each instruction set.
  foreach(source IN LISTS arg_SOURCES)
    file(STRINGS ${source} opens_isa REGEX "^namespace .*RHEODUCT_ISA")
    if(opens_isa)
      list(APPEND vector_sources ${source})
    else()
      list(APPEND scalar_sources ${source})
    endif()
  endforeach()
  add_objects(${name}_scalar ${scalar_sources})
  target_compile_options(${name}_scalar PRIVATE ${arg_OPTIONS})

  # The slowest code comes first: where several objects hold the same inline function, the linker
  # keeps the first, and that one must run on every CPU. tools/vector_paths.py checks this.
  set(objects bindings scalar)
  foreach(isa IN LISTS isas)
    add_vector_objects(${name}_${isa} ${isa} ${vector_sources})
    target_compile_definitions(${name}_${isa} PRIVATE RHEODUCT_ISA=${isa})
    list(APPEND objects ${isa})
    if(arg_NARROW)
      add_vector_objects(${name}_narrow_${isa} ${isa} ${arg_NARROW})
      target_compile_definitions(${name}_narrow_${isa} PRIVATE RHEODUCT_ISA=${isa}_narrow
                                                               RHEODUCT_NARROW_COPY_OF=${isa})
      list(APPEND objects narrow_${isa})
    endif()
  endforeach()
  list(TRANSFORM objects REPLACE ".+" "$<TARGET_OBJECTS:${name}_\\0>")
  pybind11_add_module(${name} NO_EXTRAS $<TARGET_OBJECTS:rheoduct_runtime> ${objects})
  target_link_libraries(${name} PRIVATE rheoduct_options)
  install(TARGETS ${name} DESTINATION rheoduct)
endfunction()

# Dispatch, threads and records, for every extension. kernels.cpp is _core's own.
take(runtime "^cpp/runtime/")
list(REMOVE_ITEM runtime cpp/runtime/kernels.cpp)
list(APPEND sources cpp/runtime/kernels.cpp)
list(REMOVE_ITEM sources cpp/bindings/python.cpp)
add_objects(rheoduct_runtime ${runtime})

# The duct solver and the sweep's statistics are extensions of their own, so that only their users
# load them. Neither fuses a multiplication and an addition: the mesher's geometric tests must round
# alike wherever they are inlined, and a seed must draw the same samples on every machine.
take(bindings "^cpp/bindings/duct")
take(solver "^cpp/duct/")
add_extension(_duct BINDINGS ${bindings} SOURCES ${solver} OPTIONS -ffp-contract=off)
target_precompile_headers(_duct_scalar PRIVATE ${standard_headers})
# The element kernels are sums of products, whose last bits do not matter. They are blocked by hand
# to fill the registers, which an earlier scheduling pass would spill.
set_source_files_properties(cpp/duct/kernels.cpp PROPERTIES COMPILE_OPTIONS
                            "-ffp-contract=fast;$<$<CXX_COMPILER_ID:GNU>:-fno-schedule-insns>")

take(bindings "^cpp/sweep/module")
take(statistics "^cpp/sweep/")
add_extension(_statistics BINDINGS ${bindings} SOURCES ${statistics} OPTIONS -ffp-contract=off)

# The rest is _core. Each bindings/<name>.cpp defines register_<name>(), and each
# <subject>_table.cpp lists kernels that become ufuncs.
take(module "^cpp/bindings/module")
take(bindings "^cpp/bindings/")
list_in_header(registered.hpp RHEODUCT_BINDINGS "^.*/(.*)\\.cpp$" ${bindings})
list_in_header(subjects.hpp RHEODUCT_SUBJECTS "^.*/(.*)_table\\.cpp$" ${sources})
# What cpp/line/single_case.cpp calls is compiled again for it. A quick local build does without.
if(RHEODUCT_NARROW OR RHEODUCT_VECTOR_PATHS STREQUAL "all")
  set(narrow ${sources})
  list(FILTER narrow INCLUDE REGEX "^cpp/(fluids|wall|line)/")
  list(FILTER narrow EXCLUDE REGEX "/(evaluate|kernel|operation|table|batches|secant|warming)\\.cpp$")
  list(REMOVE_ITEM sources cpp/line/single_case.cpp)
endif()
add_extension(_core BINDINGS ${module} ${bindings} SOURCES ${sources} NARROW ${narrow})
target_link_libraries(_core_bindings PRIVATE Python::NumPy)
foreach(isa IN LISTS isas)
  foreach(target _core_${isa} _core_narrow_${isa})
    if(TARGET ${target})
      target_compile_options(${target} PRIVATE ${${isa}_core_flags})
      target_precompile_headers(${target} PRIVATE ${standard_headers} cpp/runtime/elementary.hpp)
    endif()
  endforeach()
endforeach()
