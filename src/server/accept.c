#include "server/accept.h"
#include <stdlib.h>
#include <string.h>

static const char SPACE[] = " \t";

/* The weight of the item that `parameters` belong to, from 0 to 1. */
static double weight_of(const char *parameters) {
    for (const char *at = parameters; *(at += strcspn(at, ";,")) == ';';) {
        at += 1 + strspn(at + 1, SPACE);
        if (strncasecmp(at, "q=", strlen("q=")) == 0)
            return strtod(at + strlen("q="), NULL);
    }
    return 1;
}

/* Where the header names this type, or NULL. */
static const char *find_type(const char *header, const char *type) {
    for (const char *at = header; *(at += strspn(at, ", \t")); at += strcspn(at, ","))
        if (strcspn(at, ",; \t") == strlen(type) && strncasecmp(at, type, strlen(type)) == 0)
            return at;
    return NULL;
}

api_form accept_form(const char *header) {
    const char *csv = header ? find_type(header, "text/csv") : NULL;
    if (!csv)
        return API_AS_JSON;
    const char *json = find_type(header, "application/json");
    const char *rival = json ? json : find_type(header, "*/*");
    double wanted = weight_of(csv), other = rival ? weight_of(rival) : 0;
    bool wins = wanted > other || (wanted > 0 && wanted == other && (!json || csv < json));
    return wins ? API_AS_CSV : API_AS_JSON;
}
