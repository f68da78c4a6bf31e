cmake_minimum_required(VERSION 3.18)
project(PhononGSIS VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Solver for the phonon Boltzmann equation with Callaway's two relaxation times")

option(PHONON_GSIS_TESTS "Build the tests and the benchmark" OFF)
option(PHONON_GSIS_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug uses deal.II's Debug library" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/compiler.cmake)

add_subdirectory(source)
include(cmake/packaging.cmake)

if(PHONON_GSIS_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmark)
endif()
