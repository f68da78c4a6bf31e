#include <phonon_gsis/driver/program.h>

int
main(int argc, char **argv)
{
  return PhononGSIS::run_program(argc, argv);
}
