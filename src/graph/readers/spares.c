#include "graph/readers/spares.h"

#include "graph/readers/quantity.h"
#include "graph/tuning.h"
#include <inttypes.h>

ts_spare *ts_spares_find(const ts_spares *spares, ts_text name) {
    ts_spare *all = spares->list.items;
    ts_shown shown = ts_show_name(name);
    for (size_t i = 0; i < spares->list.count; i++)
        if (strcmp(all[i].name.text, shown.text) == 0)
            return &all[i];
    return NULL;
}

ts_code ts_spares_add(ts_spares *spares, const ts_builder *builder, ts_text name, uint32_t column) {
    ts_spare spare = {ts_show_name(name), column, .hint = TS_HINT_NONE};
    spare.hint = ts_hint_of(ts_text_of(spare.name.text));
    size_t most = spare.hint == TS_HINT_NONE ? TS_MOST_SPARES / 2 : TS_MOST_SPARES;
    if (spare.hint == TS_HINT_LABEL || spares->list.count >= most || ts_spares_find(spares, name))
        return TS_OK;
    return TS_PUSH(&spares->list, spare) ? TS_OK : TS_NO_MEMORY(builder->input);
}

void ts_spares_see(ts_spares *spares, ts_spare *spare, ts_text cell, double cost) {
    if (spare->settled)
        return;
    bool could_be_cost = spare->hint < TS_HINT_CAPACITY;
    /* A column of no meaning matters only while every edge costs 1. */
    spare->settled = spare->hint == TS_HINT_NONE && spares->costs_vary;
    double value = NAN;
    bool plain = ts_marks_parse(&(ts_number_marks){0}, 0, cell, &value);
    if (plain || (cell.length && !ts_is_no_quantity(cell))) {
        spare->filled = spare->filled || spare->hint != TS_HINT_MINIMUM || value != 0;
        if (could_be_cost && value != cost && value != 0) {
            spare->differs = plain || ts_is_quantity(cell);
            spare->settled = spare->settled || spare->differs || spare->hint == TS_HINT_NONE;
        }
        spare->settled = spare->settled || (!could_be_cost && spare->filled);
    }
    spares->settled += spare->settled;
}

/* How strongly a spare column suggests that it was meant as the cost: 0 for not at all. */
static int rivalry(const ts_spare *spare, const ts_spares *spares, const ts_reading *reading) {
    ts_text cost = ts_text_of(reading->names[TS_COST].text), name = ts_text_of(spare->name.text);
    bool money = spare->hint == TS_HINT_MONEY || spare->hint == TS_HINT_PART_COST;
    int strength = money ? 3 : spare->hint == TS_HINT_MEASURE ? 2 : 1;
    if (!spare->differs)
        return 0;
    if (ts_column_among(cost, "cost")) {
        bool per_unit = ts_column_among(name, "unitcost costperunit");
        return per_unit || (!spares->costs_vary && strength > 1) ? strength : 0;
    }
    if (!spares->costs_vary)
        return strength;
    unsigned fit = ts_columns_fit(reading->columns, TS_COST, name);
    bool outranked = ts_hint_of(cost) == TS_HINT_MONEY && !money &&
                     (!fit || fit < ts_columns_fit(reading->columns, TS_COST, cost));
    return strength > 1 && !outranked ? strength : 0;
}

static ts_code report_rival(const ts_spares *spares, ts_builder *builder,
                            const ts_reading *reading) {
    const ts_spare *all = spares->list.items, *rival = NULL;
    int strongest = 0;
    for (size_t i = 0; i < spares->list.count; i++) {
        int strength = rivalry(&all[i], spares, reading);
        rival = strength > strongest ? &all[i] : rival;
        strongest = strength > strongest ? strength : strongest;
    }
    const char *cost = reading->names[TS_COST].text;
    if (!rival || reading->columns->chosen[TS_COST].bytes)
        return TS_OK;
    if (!*cost)
        return ts_builder_doubt(builder, TS_COST_COLUMN_GUESSED,
                                "every edge costs 1, but \"%s\" could be the cost; choose with "
                                "--columns cost=%s or cost=",
                                rival->name.text, rival->name.text);
    return ts_builder_doubt(
        builder, TS_COST_COLUMN_GUESSED,
        "the cost is \"%s\"%s, but \"%s\" could be meant; choose with --columns "
        "cost=%s or cost=%s",
        cost, spares->costs_vary ? "" : ", which is 1 throughout", rival->name.text,
        rival->name.text, cost);
}

/* The role that a spare column looks fit for, unless an option or the file has settled it. */
static ts_role open_role(const ts_spare *spare, const ts_read_options *options,
                         const ts_reading *reading) {
    bool limits = !options->ignore_capacities;
    if (spare->hint == TS_HINT_CAPACITY && limits)
        return TS_CAPACITY;
    if (spare->hint == TS_HINT_MINIMUM && limits)
        return TS_MINIMUM;
    if (reading->directions_known || options->direction == TS_DIRECTED)
        return TS_ROLES;
    if (spare->hint == TS_HINT_DIRECTION && options->direction != TS_UNDIRECTED)
        return TS_DIRECTION;
    return spare->hint == TS_HINT_REVERSE ? TS_REVERSE_COST : TS_ROLES;
}

static ts_code report_unused(const ts_spare *spare, ts_builder *builder,
                             const ts_reading *reading) {
    ts_role role = open_role(spare, builder->options, reading);
    if (!spare->filled || role == TS_ROLES || reading->columns->chosen[role].bytes)
        return TS_OK;
    const char *key = ts_role_key(role), *name = spare->name.text,
               *used = reading->names[role].text;
    return ts_builder_doubt(builder, TS_COLUMN_UNUSED,
                            "the column \"%s\" is not used, but looks like a %s; choose with "
                            "--columns %s=%s or %s=%s",
                            name, key, key, name, key, *used ? used : " for none");
}

/* pgRouting closes a way by a negative capacity, and others mean no limit by -1. */
static bool is_doubtfully_negative(const ts_reading *reading, ts_role role, ts_text cell) {
    double value;
    return role <= TS_MINIMUM && cell.bytes[0] == '-' && ts_parse_real(cell, &value) &&
           (role == TS_MINIMUM ? value < 0
                               : value == -1 && !reading->names[TS_REVERSE_CAPACITY].text[0]);
}

ts_code ts_screen_cell(ts_reading *reading, ts_builder *builder, ts_role role,
                       bool (*is_number)(ts_text), ts_text *cell) {
    struct ts_screen *screen = &reading->screens[role];
    ts_text seen = *cell;
    if (screen->text)
        cell->length = 0;
    if (!cell->length || reading->columns->chosen[role].bytes ||
        (!screen->numbers && ts_is_no_quantity(seen)))
        return TS_OK;
    const char *key = ts_role_key(role);
    screen->numbers = screen->numbers || is_number(seen);
    if (screen->numbers && !is_doubtfully_negative(reading, role, seen))
        return TS_OK;
    cell->length = 0;
    if (screen->negatives)
        return TS_OK;
    ts_shown name = reading->names[role];
    screen->negatives = screen->numbers;
    screen->text = !screen->numbers;
    if (screen->text)
        reading->names[role].text[0] = '\0';
    return ts_builder_doubt(builder, TS_COLUMN_UNUSED,
                            "the column \"%s\" is not used %s, as \"%s\" in line %" PRIu64
                            "; mend it, or leave the column with --columns %s=",
                            name.text, screen->text ? "since it has text" : "where it is negative",
                            ts_show_name(seen).text, builder->input->line, key);
}

ts_code ts_spares_report(const ts_spares *spares, ts_builder *builder, const ts_reading *reading) {
    for (ts_role role = 0; role < TS_ROLES; role++)
        TS_TRY(
            ts_builder_column(builder, ts_role_key(role), ts_text_of(reading->names[role].text)));
    TS_TRY(ts_builder_fact(builder, "cost_unit", ts_text_of(reading->cost_unit.text)));
    TS_TRY(ts_builder_fact(builder, "cost_unit",
                           ts_unit_in_name(ts_text_of(reading->names[TS_COST].text))));
    TS_TRY(report_rival(spares, builder, reading));
    const ts_spare *all = spares->list.items;
    for (size_t i = 0; i < spares->list.count && builder->warnings.count < TS_COLUMN_WARNING_BYTES;
         i++)
        TS_TRY(report_unused(&all[i], builder, reading));
    return TS_OK;
}
