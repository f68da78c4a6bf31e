cmake_minimum_required(VERSION 3.18)
project(own_material CXX)

find_package(PhononGSIS 0.1 REQUIRED)
add_executable(own_material own_material.cc)
target_link_libraries(own_material PhononGSIS::phonon_gsis)

enable_testing()
add_test(NAME film COMMAND own_material ${PROJECT_SOURCE_DIR}/film.prm)
add_test(NAME bulk COMMAND own_material ${PROJECT_SOURCE_DIR}/film.prm
  --set "Task = bulk" --set "Study/Vary =" --set "Material/Reference temperature = 1e6"
  --set "Material/Debye/Impurity coefficient = 0" --set "Output/Directory = bulk")
set_tests_properties(bulk PROPERTIES PASS_REGULAR_EXPRESSION "Bulk conductivity +0\\.042008")
