cmake_minimum_required(VERSION 3.18)
project(thermoreflectance C CXX)

find_package(PhononGSIS 0.1 REQUIRED)
add_executable(thermoreflectance thermoreflectance.cc)
phonon_gsis_link_with_deal_ii(thermoreflectance)

enable_testing()
add_test(NAME thermoreflectance COMMAND thermoreflectance)
set_tests_properties(thermoreflectance PROPERTIES PASS_REGULAR_EXPRESSION "agrees with its closed form")
