include(CMakePackageConfigHelpers)

set(data_directory ${CMAKE_INSTALL_DATADIR}/phonon-gsis)
set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/PhononGSIS)

# An installation can be moved as a whole.
file(RELATIVE_PATH program_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(phonon-gsis PROPERTIES INSTALL_RPATH "$ORIGIN/${program_to_library}")
set_target_properties(phonon-gsis phonon_gsis PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS phonon-gsis phonon_gsis)
install(PROGRAMS scripts/phonon-gsis-plot TYPE BIN)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY prm meshes DESTINATION ${data_directory})
install(DIRECTORY python/phonon_gsis_plot DESTINATION ${data_directory}/python
  FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/phonon-gsis)
install(FILES README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/phonon-gsis)

configure_package_config_file(cmake/PhononGSISConfig.cmake.in PhononGSISConfig.cmake
  INSTALL_DESTINATION ${config_directory} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(PhononGSISConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/PhononGSISConfig.cmake
  ${PROJECT_BINARY_DIR}/PhononGSISConfigVersion.cmake DESTINATION ${config_directory})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME phonon-gsis)
set(CPACK_PACKAGE_CONTACT "The PhononGSIS developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh")
include(CPack)

find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
  set(DOXYGEN_EXTRACT_ALL YES)
  set(DOXYGEN_EXCLUDE_SYMBOLS detail)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_QUIET YES)
  set(DOXYGEN_WARN_AS_ERROR YES)
  doxygen_add_docs(doxygen include COMMENT "Writing reference/html")
endif()
