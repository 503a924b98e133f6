/* The map page's files, built into the binary. */
#ifndef SERVER_PAGE_PAGE_H
#define SERVER_PAGE_PAGE_H

#include <stddef.h>

/* Lives as long as the process. */
typedef struct page_asset {
    const char *content_type;
    const char *bytes;
    size_t length;
} page_asset;

/* "/" is the page, and its other files lie under "/page/". NULL if there is none. Any thread. */
const page_asset *page_find(const char *path);

#endif
