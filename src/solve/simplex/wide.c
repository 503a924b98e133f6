__extension__ typedef __int128 wide_price;

#define PRICE wide_price
#define SIMPLEX_NEW ts_simplex_wide
#include "solve/simplex/solver.h"
