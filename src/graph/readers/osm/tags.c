#include "graph/readers/osm/tags.h"

#include "graph/text.h"
#include "graph/tuning.h"
#include <stdio.h>

static const double km_per_mile = 1.609344;

/* A run of related keys goes from the most specific to the most general. */
typedef enum key {
    MOTORCAR,
    MOTOR_VEHICLE,
    VEHICLE,
    ACCESS,
    MOTORCAR_FORWARD,
    MOTOR_VEHICLE_FORWARD,
    VEHICLE_FORWARD,
    MOTORCAR_BACKWARD,
    MOTOR_VEHICLE_BACKWARD,
    VEHICLE_BACKWARD,
    ONEWAY_MOTORCAR,
    ONEWAY_MOTOR_VEHICLE,
    ONEWAY_VEHICLE,
    ONEWAY,
    MAXSPEED_FORWARD,
    MAXSPEED_BACKWARD,
    MAXSPEED,
    HIGHWAY,
    ROUTE,
    JUNCTION,
    AREA,
    SERVICE,
    IMPASSABLE,
    BARRIER,
    LOCKED,
} key;

static const char *const key_names[] = {
    [MOTORCAR] = "motorcar",
    [MOTOR_VEHICLE] = "motor_vehicle",
    [VEHICLE] = "vehicle",
    [ACCESS] = "access",
    [MOTORCAR_FORWARD] = "motorcar:forward",
    [MOTOR_VEHICLE_FORWARD] = "motor_vehicle:forward",
    [VEHICLE_FORWARD] = "vehicle:forward",
    [MOTORCAR_BACKWARD] = "motorcar:backward",
    [MOTOR_VEHICLE_BACKWARD] = "motor_vehicle:backward",
    [VEHICLE_BACKWARD] = "vehicle:backward",
    [ONEWAY_MOTORCAR] = "oneway:motorcar",
    [ONEWAY_MOTOR_VEHICLE] = "oneway:motor_vehicle",
    [ONEWAY_VEHICLE] = "oneway:vehicle",
    [ONEWAY] = "oneway",
    [MAXSPEED_FORWARD] = "maxspeed:forward",
    [MAXSPEED_BACKWARD] = "maxspeed:backward",
    [MAXSPEED] = "maxspeed",
    [HIGHWAY] = "highway",
    [ROUTE] = "route",
    [JUNCTION] = "junction",
    [AREA] = "area",
    [SERVICE] = "service",
    [IMPASSABLE] = "impassable",
    [BARRIER] = "barrier",
    [LOCKED] = "locked",
};
_Static_assert(sizeof key_names / sizeof *key_names == TS_OSM_KEYS, "a value for each key");

static const struct road_class {
    key key;
    const char *values;
    float speed;
    bool open; /* to cars, where no tag says */
} classes[] = {
    {HIGHWAY, "motorway", 110, true},
    {HIGHWAY, "trunk", 90, true},
    {HIGHWAY, "primary", 70, true},
    {HIGHWAY, "secondary motorway_link", 60, true},
    {HIGHWAY, "tertiary trunk_link", 50, true},
    {HIGHWAY, "unclassified primary_link secondary_link tertiary_link", 40, true},
    {HIGHWAY, "residential road", 30, true},
    {HIGHWAY, "service", 15, true},
    {HIGHWAY, "living_street", 10, true},
    {HIGHWAY, "track", 15, false},
    {ROUTE, "ferry shuttle_train", 20, false},
};

void ts_osm_tag(ts_osm_tags *tags, const char *name, const char *value) {
    for (size_t k = 0; k < TS_OSM_KEYS; k++)
        if (name[0] == key_names[k][0] && strcmp(name, key_names[k]) == 0)
            snprintf(tags->values[k], sizeof tags->values[k], "%s", value);
}

/* The first value that is set from `first` to `last`. */
static ts_text most_specific(const ts_osm_tags *tags, key first, key last) {
    while (first < last && !tags->values[first][0])
        first++;
    return ts_trim(ts_text_of(tags->values[first]));
}

static bool has(const ts_osm_tags *tags, key which, const char *values) {
    return tags->values[which][0] && ts_text_among(most_specific(tags, which, which), values);
}

static bool admits(ts_text access, bool if_untagged) {
    if (!access.length || ts_text_is(access, "unknown"))
        return if_untagged;
    while (access.length)
        if (ts_text_among(ts_trim(ts_next_part(&access, ";")),
                          "yes designated official public permissive destination delivery "
                          "customers discouraged"))
            return true;
    return false;
}

/* "50", "30 mph" or "50 km/h"; anything else leaves the speed of the road's class. */
static float speed_limit(const ts_osm_tags *tags, key directed, float usual) {
    key which = tags->values[directed][0] ? directed : MAXSPEED;
    ts_text text = most_specific(tags, which, which);
    double factor = ts_text_ends(text, "mph") ? km_per_mile : 1, limit;
    if (ts_text_ends(text, "knots") || !ts_parse_real(ts_next_part(&text, " ;mk"), &limit))
        return usual;
    bool plausible = limit >= TS_LEAST_SPEED_LIMIT && limit <= TS_MOST_SPEED_LIMIT;
    return plausible ? (float)(limit * factor) : usual;
}

static const struct road_class *class_of(const ts_osm_tags *tags) {
    if (has(tags, AREA, "yes") || has(tags, SERVICE, "emergency_access") ||
        has(tags, IMPASSABLE, "yes"))
        return NULL;
    for (size_t i = 0; i < sizeof classes / sizeof *classes; i++)
        if (has(tags, classes[i].key, classes[i].values))
            return &classes[i];
    return NULL;
}

ts_osm_speeds ts_osm_way_speeds(const ts_osm_tags *tags) {
    const struct road_class *road = class_of(tags);
    ts_text oneway = most_specific(tags, ONEWAY_MOTORCAR, ONEWAY);
    /* A reversible road is closed in each direction for hours on end. */
    if (!road || ts_text_is(oneway, "reversible"))
        return (ts_osm_speeds){0, 0};
    /* A plain access=yes on a ferry or a track need not include cars. */
    bool open = admits(most_specific(tags, MOTORCAR, road->open ? ACCESS : VEHICLE), road->open);
    bool against = ts_text_among(oneway, "-1 reverse");
    bool implied =
        has(tags, JUNCTION, "roundabout circular") || has(tags, HIGHWAY, "motorway motorway_link");
    bool along = ts_text_among(oneway, "yes true 1") ||
                 (implied && !against && !ts_text_among(oneway, "no false 0 alternating"));
    bool forward = !against && admits(most_specific(tags, MOTORCAR_FORWARD, VEHICLE_FORWARD), open);
    bool backward =
        !along && admits(most_specific(tags, MOTORCAR_BACKWARD, VEHICLE_BACKWARD), open);
    return (ts_osm_speeds){forward ? speed_limit(tags, MAXSPEED_FORWARD, road->speed) : 0,
                           backward ? speed_limit(tags, MAXSPEED_BACKWARD, road->speed) : 0};
}

bool ts_osm_node_blocks(const ts_osm_tags *tags) {
    if (!tags->values[BARRIER][0])
        return false;
    bool solid = has(tags, LOCKED, "yes") ||
                 has(tags, BARRIER,
                     "bollard block jersey_barrier bus_trap sump_buster cycle_barrier "
                     "motorcycle_barrier stile turnstile kissing_gate debris");
    return !admits(most_specific(tags, MOTORCAR, ACCESS), !solid);
}
