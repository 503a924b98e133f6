#include "failing_alloc.h"

#include <errno.h>

/* The linker's --wrap dictates the names after __asm__. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *real_aligned_alloc(size_t alignment, size_t size) __asm__("__real_aligned_alloc");
char *real_strdup(const char *text) __asm__("__real_strdup");
void real_free(void *block) __asm__("__real_free");
void *wrap_malloc(size_t size) __asm__("__wrap_malloc");
void *wrap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrap_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void *wrap_aligned_alloc(size_t alignment, size_t size) __asm__("__wrap_aligned_alloc");
char *wrap_strdup(const char *text) __asm__("__wrap_strdup");
void wrap_free(void *block) __asm__("__wrap_free");

static bool armed, struck;
static size_t successes_left;
static long live;

void failing_alloc_arm(size_t successes) {
    armed = true;
    struck = false;
    successes_left = successes;
}

bool failing_alloc_disarm(void) {
    armed = false;
    return struck;
}

long failing_alloc_live(void) {
    return live;
}

static bool must_fail(void) {
    if (!armed || successes_left-- > 0)
        return false;
    armed = false;
    struck = true;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block) {
    live += block != NULL;
    return block;
}

void *wrap_malloc(size_t size) {
    return must_fail() ? NULL : counted(real_malloc(size));
}

void *wrap_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : counted(real_calloc(count, size));
}

void *wrap_realloc(void *block, size_t size) {
    if (must_fail())
        return NULL;
    return block ? real_realloc(block, size) : counted(real_realloc(NULL, size));
}

void *wrap_aligned_alloc(size_t alignment, size_t size) {
    return must_fail() ? NULL : counted(real_aligned_alloc(alignment, size));
}

char *wrap_strdup(const char *text) {
    return must_fail() ? NULL : counted(real_strdup(text));
}

void wrap_free(void *block) {
    live -= block != NULL;
    real_free(block);
}
