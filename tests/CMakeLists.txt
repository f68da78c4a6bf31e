find_package(GTest REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *_test.cc)
add_executable(phonon-gsis-tests ${test_sources} support.cc program_fixture.cc process.cc)
phonon_gsis_setup_target(phonon-gsis-tests)
target_link_libraries(phonon-gsis-tests phonon_gsis GTest::gtest_main)
target_compile_options(phonon-gsis-tests PRIVATE -O0)
target_compile_definitions(phonon-gsis-tests PRIVATE
  PHONON_GSIS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PHONON_GSIS_PROGRAM="$<TARGET_FILE:phonon-gsis>")
add_dependencies(phonon-gsis-tests phonon-gsis)

# Loading deal.II takes half a second, so a CTest test is a whole suite: the one
# that a file is named for. A suite that needs an absent tool reports a skip.
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  file(STRINGS ${source} first_test REGEX "^ *TEST(_F)?\\(" LIMIT_COUNT 1)
  string(REGEX REPLACE "^[^(]*\\(([A-Za-z0-9]+),.*" "\\1" suite "${first_test}")
  add_test(NAME ${name} COMMAND phonon-gsis-tests --gtest_filter=${suite}.*)
  set_tests_properties(${name} PROPERTIES
    SKIP_REGULAR_EXPRESSION "\\[  PASSED  \\] 0 tests\\.\n\\[  SKIPPED \\][^\n]*\n(\\[  SKIPPED \\][^\n]*\n)*$")
endforeach()
