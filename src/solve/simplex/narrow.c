#define PRICE int64_t
#define SIMPLEX_NEW ts_simplex_narrow
#include "solve/simplex/solver.h"
