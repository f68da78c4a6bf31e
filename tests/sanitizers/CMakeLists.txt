# Fuzzers for the parsers, and the threaded solver under ThreadSanitizer. The code
# under test is compiled again here with Clang; the rest comes from the library.
# scripts/sanitize builds and runs them.
cmake_minimum_required(VERSION 3.18)
project(PhononGSISSanitizers C CXX)
set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ../.. ABSOLUTE)
set(library ${root}/build/source/libphonon_gsis.so)
find_package(deal.II REQUIRED QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(Eigen3 REQUIRED NO_MODULE)

function(add_sanitized name sanitizers)
  list(TRANSFORM ARGN PREPEND ${root}/source/)
  add_executable(${name} ${name}.cc ${ARGN})
  target_include_directories(${name} PRIVATE ${root}/include ${root}/source)
  target_include_directories(${name} SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(${name} PRIVATE EIGEN_USE_BLAS)
  target_compile_options(${name} PRIVATE -O1 -g -fsanitize=${sanitizers} -fno-sanitize-recover=all)
  target_link_options(${name} PRIVATE -fsanitize=${sanitizers} -rdynamic)
  target_link_libraries(${name} ${library} ${DEAL_II_LIBRARIES_RELEASE} Eigen3::Eigen z openblas)
endfunction()

add_sanitized(fuzz_parsers fuzzer,address,undefined
  support/text.cc support/units.cc input/text_file.cc input/prm_syntax.cc input/patterns.cc
  input/delimited_text.cc materials/readers/table.cc materials/readers/table_columns.cc input/fortran_text.cc
  input/namelist.cc input/quantity.cc input/paths.cc
  output/checkpoint_format.cc app/study_plan.cc app/boundary_parameters.cc)

file(GLOB shapes RELATIVE ${root}/source ${root}/source/transport/kernel/shapes/*.cc)
add_sanitized(race_check thread
  support/krylov.cc transport/fast_sweep.cc transport/kernel/kernel_cells.cc transport/kernel/kernel.cc
  transport/schedule/angle_set.cc boundaries/walls.cc boundaries/reflection.cc boundaries/lagged_faces.cc
  transport/sweep.cc acceleration/loops.cc acceleration/loop_system.cc transport/schedule/sweep_order.cc
  transport/kernel/triangle_basis.cc hdg/trace_matrix.cc support/task_graph.cc transport/schedule/tiles.cc ${shapes}
  hdg/hdg_system.cc acceleration/correction.cc hdg/trace_solvers/multifrontal.cc)
