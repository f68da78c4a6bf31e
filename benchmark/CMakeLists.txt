file(GLOB benchmark_sources CONFIGURE_DEPENDS *.cc)
add_executable(phonon-gsis-benchmark ${benchmark_sources})
phonon_gsis_setup_target(phonon-gsis-benchmark)
target_link_libraries(phonon-gsis-benchmark phonon_gsis)
target_compile_options(phonon-gsis-benchmark PRIVATE -ffp-contract=fast)
target_compile_definitions(phonon-gsis-benchmark PRIVATE
  PHONON_GSIS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PHONON_GSIS_PROGRAM="$<TARGET_FILE:phonon-gsis>")
add_dependencies(phonon-gsis-benchmark phonon-gsis)
