/* Files built into the binary. */
#ifndef TS_BASE_EMBED_H
#define TS_BASE_EMBED_H

#include <stddef.h>
#include <stdint.h>

/* At file scope, defines `const char name[]`, local to the file: the bytes at `path` and then a
 * NUL. The path starts at the top of the checkout. Keep each use on one line, because the Makefile
 * reads the dependency from it. */
#define TS_EMBED(name, path)                                                                       \
    __asm__(".pushsection .rodata\n" #name ":\n"                                                   \
            ".incbin \"" path "\"\n" #name "_end:\n"                                               \
            ".byte 0\n"                                                                            \
            ".popsection\n");                                                                      \
    extern __attribute__((visibility("hidden"))) const char(name)[], name##_end[]

/* Without the NUL. Not a constant expression. */
#define TS_EMBEDDED_LENGTH(name) ((size_t)((uintptr_t)name##_end - (uintptr_t)(name)))

#endif
