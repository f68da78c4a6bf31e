# Run at every build: writes OUTPUT, touching it only when the commit changed.
execute_process(
  COMMAND git -C ${SOURCE} describe --always --dirty --exclude *
  OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT COMMIT OR NOT EXISTS ${SOURCE}/.git)
  set(COMMIT unknown)
endif()
configure_file(${SOURCE}/cmake/version.cc.in ${OUTPUT} @ONLY)
