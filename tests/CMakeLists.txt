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

# Loading deal.II takes half a second, so a CTest test is all the suites of one
# file. A suite that needs an absent tool reports a skip.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${test_sources})
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  file(STRINGS ${source} suites REGEX "^ *TEST(_F)?\\(")
  list(TRANSFORM suites REPLACE "^[^(]*\\(([A-Za-z0-9]+),.*" "\\1.*")
  list(REMOVE_DUPLICATES suites)
  list(JOIN suites ":" filter)
  add_test(NAME ${name} COMMAND phonon-gsis-tests --gtest_filter=${filter})
  set_tests_properties(${name} PROPERTIES
    SKIP_REGULAR_EXPRESSION "\\[  PASSED  \\] 0 tests\\.\n\\[  SKIPPED \\][^\n]*\n(\\[  SKIPPED \\][^\n]*\n)*$")

  # Ranks wait for each other, and signals must come in time, so such tests have the cores to themselves.
  file(STRINGS ${source} processes REGEX "ProcessTest")
  if(processes)
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
  endif()
endforeach()
