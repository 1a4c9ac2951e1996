// Every constant that C++ and TypeScript share. The build turns the enums of these files into lib/engine/layout.ts.
#pragma once

#include "core/layout/calls.h"
#include "core/layout/census.h"
#include "core/layout/faults.h"
#include "core/layout/index.h"
#include "core/layout/program.h"
#include "core/layout/selection.h"
#include "core/layout/streams.h"
#include "core/layout/tape.h"
