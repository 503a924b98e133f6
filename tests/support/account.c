#include "account.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static bool take(void *context, size_t bytes) {
    account *own = context;
    if (bytes > own->limit - own->held) {
        own->refused = true;
        return false;
    }
    own->held += bytes;
    own->peak = own->held > own->peak ? own->held : own->peak;
    return true;
}

static void give_back(void *context, size_t bytes) {
    account *own = context;
    assert_true(bytes <= own->held);
    own->held -= bytes;
}

ts_budget account_budget(account *own) {
    return (ts_budget){take, give_back, own};
}
