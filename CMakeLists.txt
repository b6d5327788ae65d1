cmake_minimum_required(VERSION 3.25)
project(runnel VERSION 0.1.0 LANGUAGES CXX)

option(RUNNEL_TESTS "Build the tests and the benchmarks' helpers" OFF)
option(RUNNEL_FUZZ "Build the fuzzer, which needs the flags of the preset fuzz" OFF)

include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/folders.cmake)

foreach(folder core geometry machines job formats slicer cam motion database report production hmi
    cli)
  add_subdirectory(${folder})
endforeach()

include(cmake/install.cmake)

if(RUNNEL_TESTS OR RUNNEL_FUZZ)
  add_subdirectory(fuzz)
endif()
if(RUNNEL_TESTS)
  enable_testing()
  add_subdirectory(bench)
  add_subdirectory(tests)
endif()
