#include "server/page/page.h"

#include "base/embed.h"
#include <pthread.h>
#include <string.h>

TS_EMBED(page_html, "src/server/page/index.html");

#define HTML "text/html; charset=utf-8"

static struct {
    const char *path;
    page_asset asset;
    const char *end;
} files[] = {
    {"/", {HTML, page_html, 0}, page_html_end},
};
enum {
    FILE_COUNT = sizeof files / sizeof *files
};

/* Only the linker knows the lengths, so an initialiser cannot hold them. */
static void measure_files(void) {
    for (size_t i = 0; i < FILE_COUNT; i++)
        files[i].asset.length = (uintptr_t)files[i].end - (uintptr_t)files[i].asset.bytes;
}

const page_asset *page_find(const char *path) {
    static pthread_once_t measured = PTHREAD_ONCE_INIT;
    pthread_once(&measured, measure_files);
    for (size_t i = 0; i < FILE_COUNT; i++)
        if (strcmp(path, files[i].path) == 0)
            return &files[i].asset;
    return NULL;
}
