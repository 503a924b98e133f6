/* The ledger in the form that the library and the handlers take: a ts_budget. */
#ifndef SERVER_ACCOUNT_H
#define SERVER_ACCOUNT_H

#include "server/memory.h"

struct account {
    struct memory *memory;
    struct charge charge;
    struct excess refused; /* the last time */
};

ts_budget account_budget(struct account *account);
/* Whether a handler gave this reply because the account refused it memory. */
bool account_caused(const struct account *account, const api_reply *reply);

#endif
