/* A budget that counts what it gives, and fails the test if more comes back. */
#ifndef SUPPORT_ACCOUNT_H
#define SUPPORT_ACCOUNT_H

#include "transship.h"
#include <stdbool.h>
#include <stddef.h>

typedef struct account {
    size_t limit, held, peak;
    bool refused;
} account;

ts_budget account_budget(account *own);

#endif
