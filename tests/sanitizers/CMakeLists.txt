# Fuzzers for the parsers, and the threaded solver under ThreadSanitizer. The code
# under test is compiled again here with Clang; the rest comes from the library.
# scripts/sanitize builds and runs them.
cmake_minimum_required(VERSION 3.18)
project(PhononGSISSanitizers C CXX)
set(CMAKE_CXX_STANDARD 17)
get_filename_component(root ../.. ABSOLUTE)
set(library ${root}/build/source/libphonon_gsis.so)

function(add_sanitized name sanitizers)
  list(TRANSFORM ARGN PREPEND ${root}/source/)
  add_executable(${name} ${name}.cc ${ARGN})
  target_include_directories(${name} PRIVATE ${root}/include ${root}/source)
  target_compile_options(${name} PRIVATE -O1 -g -fsanitize=${sanitizers} -fno-sanitize-recover=all)
  target_link_options(${name} PRIVATE -fsanitize=${sanitizers} -rdynamic)
  target_link_libraries(${name} ${library} z openblas)
endfunction()

add_sanitized(fuzz_parsers fuzzer,address,undefined
  base/text.cc base/units.cc base/text_file.cc base/prm_syntax.cc base/patterns.cc
  base/delimited_text.cc material/table.cc material/table_columns.cc material/fortran_text.cc
  material/namelist.cc base/quantity.cc base/paths.cc
  output/checkpoint_format.cc driver/study_plan.cc driver/boundary_parameters.cc)

add_sanitized(race_check thread
  base/krylov.cc kinetic/fast_sweep.cc kinetic/kernel_cells.cc kinetic/kernel/kernel.cc
  kinetic/bundles.cc kinetic/walls.cc kinetic/reflection.cc kinetic/cuts.cc
  kinetic/face_temperatures.cc kinetic/periodic_loops.cc kinetic/sweep_order.cc
  kinetic/triangle_basis.cc synthetic/trace_matrix.cc
  synthetic/hdg_system.cc synthetic/correction.cc synthetic/multifrontal.cc)
