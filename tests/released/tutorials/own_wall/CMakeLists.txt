cmake_minimum_required(VERSION 3.18)
project(own_wall CXX)

find_package(PhononGSIS 0.1 REQUIRED)
add_executable(own_wall own_wall.cc)
target_link_libraries(own_wall PhononGSIS::phonon_gsis)

enable_testing()
add_test(NAME film COMMAND own_wall ${PROJECT_SOURCE_DIR}/film.prm)
set_tests_properties(film PROPERTIES FAIL_REGULAR_EXPRESSION "Warning")
