cmake_minimum_required(VERSION 3.18)
project(hot_spot C CXX)

find_package(PhononGSIS 0.1 REQUIRED)
add_executable(hot_spot hot_spot.cc)
phonon_gsis_link_with_deal_ii(hot_spot)

enable_testing()
add_test(NAME hot_spot COMMAND hot_spot)
set_tests_properties(hot_spot PROPERTIES PASS_REGULAR_EXPRESSION "Adaptive refinement is the more accurate")
