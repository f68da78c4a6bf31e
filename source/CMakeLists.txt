add_custom_target(phonon_gsis_version
  BYPRODUCTS ${CMAKE_CURRENT_BINARY_DIR}/version.cc
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
    -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/version.cc -P ${PROJECT_SOURCE_DIR}/cmake/write_version.cmake)

file(GLOB sources CONFIGURE_DEPENDS */*.cc */*/*.cc)
list(FILTER sources EXCLUDE REGEX /kernel\\.cc$)

# Shared, so that models which register themselves are not dropped by the linker.
add_library(phonon_gsis SHARED ${sources} ${CMAKE_CURRENT_BINARY_DIR}/version.cc)
add_dependencies(phonon_gsis phonon_gsis_version)
phonon_gsis_setup_target(phonon_gsis)
target_include_directories(phonon_gsis SYSTEM PRIVATE ${GMSH_INCLUDE_DIR} ${SPGLIB_INCLUDE_DIR})
target_link_libraries(phonon_gsis Boost::program_options Boost::serialization ZLIB::ZLIB
  ${YAML_CPP_LIBRARIES} ${GMSH_LIBRARY} ${SPGLIB_LIBRARY} ${CMAKE_DL_LIBS})
target_compile_options(phonon_gsis PRIVATE -fno-semantic-interposition)

# The cell kernel, once for each instruction set; the program picks one at run
# time. It is optimized in every build type.
file(GLOB shapes CONFIGURE_DEPENDS transport/kernel/shapes/*.cc)
function(add_kernel name lanes)
  add_library(kernel_${name} OBJECT transport/kernel/kernel.cc ${shapes})
  set_target_properties(kernel_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(kernel_${name} PRIVATE .)
  target_compile_definitions(kernel_${name} PRIVATE
    PHONON_GSIS_ISA=${name} PHONON_GSIS_LANES=${lanes})
  target_compile_options(kernel_${name} PRIVATE -O2 -ffp-contract=fast -fno-tree-vectorize -fno-math-errno
    -Wall -Wextra $<$<BOOL:${PHONON_GSIS_WERROR}>:-Werror> ${ARGN})
  target_sources(phonon_gsis PRIVATE $<TARGET_OBJECTS:kernel_${name}>)
endfunction()

add_kernel(portable 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernel(avx2 4 -mavx2 -mfma)
  add_kernel(avx512 8 -mavx512f -mavx512vl -mfma -mprfchw)
endif()

add_executable(phonon-gsis main.cc)
phonon_gsis_setup_target(phonon-gsis)
target_link_libraries(phonon-gsis phonon_gsis)
set_target_properties(phonon-gsis PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
