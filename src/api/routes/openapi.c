/* GET /openapi.json */
#include "api/api.h"
#include "base/embed.h"

TS_EMBED(api_openapi_json, "src/api/openapi.json");

ts_text api_openapi(void) {
    return (ts_text){api_openapi_json, TS_EMBEDDED_LENGTH(api_openapi_json)};
}
