cmake_minimum_required(VERSION 3.18)
project(ribbon CXX)

find_package(PhononGSIS 0.1 REQUIRED)
add_executable(ribbon ribbon.cc)
target_link_libraries(ribbon PhononGSIS::phonon_gsis)

enable_testing()
add_test(NAME ribbon COMMAND ribbon)
set_tests_properties(ribbon PROPERTIES PASS_REGULAR_EXPRESSION "kappa = 2440\\.5")
