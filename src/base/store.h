/* How an immutable object lists its parts, so that one function both saves and maps it.
 *
 * An object's `*_store` function names its scalars first and then its arrays, whose lengths follow
 * from those scalars. Saving reads the parts; mapping fills them in, with arrays that point into
 * the file. After a failure every further part is empty, so test `failed` once, before reading
 * any array. The order of the calls is the file format. */
#ifndef TS_BASE_STORE_H
#define TS_BASE_STORE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct ts_store ts_store;
struct ts_store {
    void (*value)(ts_store *store, void *value, size_t bytes);
    /* Returns where the array is from now on: `items` when saving. */
    void *(*array)(ts_store *store, void *items, size_t count, size_t size);
    bool mapping;
    bool failed;
};

/* For fixed-width integers and doubles; not for bool, enums or padded structs. */
#define TS_STORE_VALUE(store, field) ((store)->value((store), &(field), sizeof(field)))
#define TS_STORE_ARRAY(store, field, count)                                                        \
    ((field) = (store)->array((store), (field), (count), sizeof *(field)))

#endif
