#pragma once

// The whole public interface. Whatever is in a namespace `detail` is not part
// of it.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/driver/postprocessor.h>
#include <phonon_gsis/driver/problem.h>
#include <phonon_gsis/driver/program.h>
#include <phonon_gsis/driver/time.h>
#include <phonon_gsis/kinetic/heat_source.h>
#include <phonon_gsis/material/crystal.h>
#include <phonon_gsis/material/graphene.h>
#include <phonon_gsis/material/gray.h>
#include <phonon_gsis/output/vtu.h>
