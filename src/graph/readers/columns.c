#include "graph/readers/columns.h"

enum {
    RANKS = 4
};

/* The best rank that a header offers wins, and two columns of that rank are ambiguous. */
static const struct {
    const char *key;
    const char *names[RANKS];
} roles[TS_ROLES] = {
    [TS_SOURCE] = {"source",
                   {"source u",
                    "from src origin tail sourceid sourcenode fromid fromnode fromnodeid originid "
                    "startnode startid node1",
                    "start"}},
    [TS_TARGET] = {"target",
                   {"target v",
                    "to dst dest destination head targetid targetnode toid tonode tonodeid "
                    "destinationid endnode endid node2",
                    "end"}},
    [TS_COST] = {"cost",
                 {"cost",
                  "weight length distance dist costs unitcost costperunit lengthm lengthkm "
                  "distancem distancekm",
                  "w km miles time traveltime duration price"}},
    [TS_REVERSE_COST] = {"reverse_cost", {"reversecost", "rcost"}},
    [TS_CAPACITY] =
        {"capacity",
         {"capacity",
          "upperbound maxcapacity maxflow lanecapacity arccapacity edgecapacity linkcapacity",
          "cap"}},
    [TS_REVERSE_CAPACITY] = {"reverse_capacity", {"reversecapacity"}},
    [TS_MINIMUM] = {"minimum", {"minimum lowerbound", "minflow"}},
    [TS_DIRECTION] = {"direction",
                      {"oneway directed isoneway isdirected twoway undirected bidirectional",
                       "direction", "type", "edgetype lanetype linktype arctype kind"}},
    [TS_EDGE_ID] = {"id", {"id", "edgeid linkid laneid"}},
    [TS_NODE] = {"node", {"node nodeid", "id osmid vertex", "name city label location place"}},
    [TS_LON] = {"lon", {"lon lng long longitude", "x xcoord"}},
    [TS_LAT] = {"lat", {"lat latitude", "y ycoord"}},
    [TS_NODE_DEMAND] = {"demand", {"demand"}},
};

const char *ts_role_key(ts_role role) {
    return roles[role].key;
}

ts_code ts_columns_parse(const char *text, ts_columns *columns, const ts_input *input) {
    *columns = (ts_columns){0};
    for (ts_text rest = ts_text_of(text ? text : ""); rest.length;) {
        ts_text pair = ts_next_part(&rest, ","), value = pair;
        ts_text key = ts_trim(ts_next_part(&value, "="));
        ts_role role = 0;
        while (role < TS_ROLES && !ts_text_is(key, roles[role].key))
            role++;
        if (role == TS_ROLES || !memchr(pair.bytes, '=', pair.length) ||
            columns->chosen[role].bytes)
            return TS_REFUSE(input, TS_ERR_ARGUMENT,
                             "--columns has \"%s\"; it takes ROLE=NAME once for any of source, "
                             "target, cost, reverse_cost, capacity, reverse_capacity, minimum, "
                             "direction, id, node, lon, lat and demand",
                             ts_show(pair).text);
        columns->chosen[role] = ts_trim(value);
    }
    return TS_OK;
}

typedef struct plain_name {
    char letters[64];
} plain_name;

/* Empty if the name is too long to be one of ours. */
static plain_name simplify(ts_text name) {
    plain_name plain = {0};
    size_t length = 0;
    for (size_t i = 0; i < name.length && name.bytes[i] != '(' && name.bytes[i] != '['; i++) {
        char c = ts_lower(name.bytes[i]);
        if (length + 1 == sizeof plain.letters)
            return (plain_name){0};
        if (ts_is_digit(c) || (c >= 'a' && c <= 'z') || (unsigned char)c >= 0x80)
            plain.letters[length++] = c;
    }
    return plain;
}

bool ts_column_among(ts_text name, const char *words) {
    return ts_text_among(ts_text_of(simplify(name).letters), words);
}

static unsigned fit_to_choice(ts_text chosen, ts_text name) {
    if (!chosen.length || chosen.length != name.length)
        return 0;
    for (size_t i = 0; i < name.length; i++)
        if (ts_lower(chosen.bytes[i]) != ts_lower(name.bytes[i]))
            return 0;
    return ts_text_equal(chosen, name) ? 2 : 1;
}

unsigned ts_columns_fit(const ts_columns *columns, ts_role role, ts_text name) {
    if (columns->chosen[role].bytes)
        return fit_to_choice(columns->chosen[role], name);
    plain_name plain = simplify(name);
    for (unsigned rank = 0; rank < RANKS && roles[role].names[rank]; rank++)
        if (ts_text_among(ts_text_of(plain.letters), roles[role].names[rank]))
            return RANKS - rank;
    return 0;
}

uint32_t ts_columns_position(const ts_columns *columns, ts_role role) {
    uint64_t position = 0;
    bool given = ts_parse_whole(columns->chosen[role], &position) && position - 1 < TS_NONE;
    return given ? (uint32_t)(position - 1) : TS_NONE;
}
