#include "server/account.h"

static bool take(void *context, size_t bytes) {
    struct account *account = context;
    struct excess excess = memory_take(account->memory, &account->charge, bytes, 0);
    if (excess.limit)
        account->refused = excess;
    return !excess.limit;
}

static void give_back(void *context, size_t bytes) {
    struct account *account = context;
    memory_give_back(account->memory, &account->charge, bytes);
}

ts_budget account_budget(struct account *account) {
    return (ts_budget){take, give_back, account};
}

bool account_caused(const struct account *account, const api_reply *reply) {
    return account->refused.limit && reply->problem == API_OVERLOADED;
}
