# Which instruction sets the kernels are compiled for (`isas`, slowest first), and how.

set(RHEODUCT_VECTOR_PATHS all CACHE STRING
    "all, native (the best that this CPU runs), or a list from baseline, avx2 and avx512")

set(known_isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64"
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND known_isas avx2 avx512)
endif()

set(wanted ${RHEODUCT_VECTOR_PATHS})
if(NOT wanted OR wanted STREQUAL "all" OR (wanted STREQUAL "native" AND CMAKE_CROSSCOMPILING))
  set(wanted ${known_isas})
elseif(wanted STREQUAL "native")
  try_run(failed compiled ${PROJECT_BINARY_DIR}/probe ${CMAKE_CURRENT_LIST_DIR}/best_isa.cpp
          CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/cpp RUN_OUTPUT_VARIABLE wanted)
  if(NOT compiled OR failed)
    message(WARNING "This CPU could not be identified, so every vector path is built.")
    set(wanted ${known_isas})
  endif()
endif()

set(isas "")
foreach(isa IN LISTS known_isas)
  if(isa IN_LIST wanted)
    list(APPEND isas ${isa})
    list(REMOVE_ITEM wanted ${isa})
  endif()
endforeach()
if(wanted)
  message(FATAL_ERROR "RHEODUCT_VECTOR_PATHS names \"${wanted}\", which this platform does not "
                      "have. Give all, native, or a list from \"${known_isas}\".")
endif()
message(STATUS "Vector paths: ${isas}")

list(TRANSFORM isas REPLACE "(.+)" "X(\\1, __VA_ARGS__)" OUTPUT_VARIABLE each_isa)
list(JOIN each_isa " " each_isa)
file(CONFIGURE OUTPUT generated/isas.hpp CONTENT "#define RHEODUCT_EACH_ISA(X, ...) ${each_isa}\n")

set(avx2_flags -mavx2 -mfma)
set(avx512_flags -mavx512f -mavx512dq -mavx512vl -mavx2 -mfma)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 warns of the deliberately undefined operand inside its own AVX-512 intrinsics, and a
  # precompiled header loses a pragma. The other paths compile our code with these warnings on.
  list(APPEND avx512_flags -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

# Left to itself, GCC copies a vector in 16-byte halves, and the next load of it stalls on them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mmove-max=256 has_move_max)
if(has_move_max)
  list(APPEND avx2_flags -mmove-max=256 -mstore-max=256 -mno-avx256-split-unaligned-load
       -mno-avx256-split-unaligned-store)
  list(APPEND avx512_flags -mmove-max=512 -mstore-max=512)
  # It also keeps a struct of a few vectors in memory, and copies it with `rep movs`, which takes
  # longer to start than to run. The line's kernel, in _core, is full of such structs.
  set(strategy vector_loop:4096:noalign,libcall:-1:noalign)
  set(avx512_core_flags -mmemcpy-strategy=${strategy} -mmemset-strategy=${strategy}
                        --param=sra-max-scalarization-size-Ospeed=4096)
endif()
