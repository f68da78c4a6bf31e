include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=lld PHONON_GSIS_HAVE_LLD)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

# deal.II's flags and library, then our corrections: its debug information and
# wholesale loop unrolling double the build time and gain this code nothing.
function(phonon_gsis_setup_target target)
  deal_ii_setup_target(${target})
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
  target_link_libraries(${target} Eigen3::Eigen nlohmann_json::nlohmann_json)
  target_compile_definitions(${target} PRIVATE EIGEN_USE_BLAS)
  target_compile_options(${target} PRIVATE
    "$<IF:$<CONFIG:Debug>,-O1;-g1,-g0>" -fno-unroll-loops
    "$<$<CXX_COMPILER_ID:GNU>:-fno-unroll-all-loops;-ftree-vectorize>"
    $<$<BOOL:${PHONON_GSIS_WERROR}>:-Werror>)
  if(PHONON_GSIS_HAVE_LLD)
    set_property(TARGET ${target} APPEND_STRING PROPERTY LINK_FLAGS " -fuse-ld=lld")
  endif()
endfunction()
