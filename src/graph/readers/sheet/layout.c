/* Gives a sheet's columns their roles: by the user's choice, by their names, and by what they hold.
 */
#include "graph/readers/sheet/places.h"

/* ---- The user's choices ---- */

/* One setting serves all the sheets of a command, so a sheet passes over the other side's roles. */
static bool serves_side(ts_sheet_role role, ts_sheet_side side) {
    if (role == TS_SHEET_STOCK || role == TS_SHEET_COST)
        return side != TS_SHEET_DEMAND;
    return (role != TS_SHEET_ORDERS && role != TS_SHEET_PENALTY) || side != TS_SHEET_SUPPLY;
}

static uint32_t chosen_column(const ts_sheet_survey *survey, ts_sheet_role role) {
    const ts_sheet_reading *reading = survey->reading;
    for (uint32_t c = 0; reading->has_header && c < survey->count; c++)
        if (ts_sheet_chose(reading, role, ts_cell_at(reading->cells, reading->first_row - 1, c)))
            return c;
    uint64_t position;
    bool placed = ts_parse_whole(reading->chosen[role], &position) && position - 1 < survey->count;
    return placed ? (uint32_t)(position - 1) : TS_NONE;
}

static ts_code take_choices(ts_sheet_survey *survey) {
    ts_sheet_reading *reading = survey->reading;
    for (ts_sheet_role role = 0; role < TS_SHEET_ROLES; role++) {
        ts_text choice = reading->chosen[role];
        reading->column[role] = TS_NONE;
        if (!choice.length || !serves_side(role, reading->options->side))
            continue;
        uint32_t column = chosen_column(survey, role);
        /* A last "|" lets a sheet lack the column. */
        if (column == TS_NONE && choice.bytes[choice.length - 1] != '|')
            return TS_BAD_FILE(reading->input, "there is no column \"%s\" for the %s",
                               ts_show(choice).text, ts_sheet_role_key(role));
        ts_sheet_give_role(survey, role, column);
    }
    return TS_OK;
}

/* ---- Types ---- */

static uint64_t judge_type(const ts_sheet_column *column, ts_sheet_role role) {
    size_t known = column->filled - column->types[TS_ROW_UNKNOWN];
    if (column->meaning.role == role)
        return known ? 3 : 0;
    /* Places may be called Mill and Shop, but then they are nodes, or named as places. */
    bool place = column->nodes == column->filled || column->meaning.role == TS_SHEET_NODE;
    if (!known || known < column->filled || place)
        return 0;
    return 1U + (column->types[TS_ROW_SUPPLIES] && column->types[TS_ROW_DEMANDS]);
}

/* On a sheet of one side, "Factory" and "Depot" are only kinds of supplier. */
static bool tells_sides_apart(const size_t types[TS_ROW_TYPES], ts_sheet_side side) {
    bool supplies = types[TS_ROW_SUPPLIES], demands = types[TS_ROW_DEMANDS];
    if (side == TS_SHEET_BOTH)
        return supplies || demands;
    return (side == TS_SHEET_SUPPLY ? demands : supplies) &&
           ((supplies && demands) || types[TS_ROW_BETWEEN]);
}

static void choose_type(ts_sheet_survey *survey) {
    ts_sheet_reading *reading = survey->reading;
    uint32_t best = ts_sheet_hold_contest(survey, TS_SHEET_TYPE, judge_type).best;
    if (!reading->chosen[TS_SHEET_TYPE].bytes && best != TS_NONE &&
        tells_sides_apart(survey->columns[best].types, reading->options->side))
        ts_sheet_give_role(survey, TS_SHEET_TYPE, best);
    if (reading->column[TS_SHEET_TYPE] == TS_NONE)
        return;
    const size_t *types = survey->columns[reading->column[TS_SHEET_TYPE]].types;
    if (!types[TS_ROW_SUPPLIES] != !types[TS_ROW_DEMANDS])
        reading->between = types[TS_ROW_SUPPLIES] ? TS_ROW_DEMANDS : TS_ROW_SUPPLIES;
}

/* ---- Amounts ---- */

/* A column with a slip in it is still the one, and the slip is then refused. "Available" may also
 * hold yes and no. */
static uint64_t judge_by_name(const ts_sheet_column *column, ts_sheet_role role) {
    bool plausible = column->meaning.fit == TS_FIT_OWN || !column->filled || column->numbers;
    return column->meaning.role == role && plausible ? column->meaning.fit : 0;
}

/* On a sheet of one side, "Quantity" is that side's too. Beside it, "Amount" may well be money. */
static uint64_t judge_for_side(const ts_sheet_column *column, ts_sheet_role role) {
    uint64_t sided = judge_by_name(column, role), plain = judge_by_name(column, TS_SHEET_AMOUNT);
    if (sided)
        return 2 * sided;
    return plain ? 2 * (plain == TS_FIT_OWN ? TS_FIT_USUAL : plain) - 1 : 0;
}

static uint64_t judge_unnamed(const ts_sheet_column *column, ts_sheet_role role) {
    (void)role;
    return column->meaning.role == TS_SHEET_NO_ROLE && column->numbers && ts_holds_numbers(column);
}

static bool has(const ts_sheet_survey *survey, ts_sheet_role role) {
    return survey->reading->column[role] != TS_NONE;
}

/* Weights, values and totals often stand beside amounts, and are no rivals to a clear name. */
static ts_code award_amounts(ts_sheet_survey *survey, ts_sheet_role role, ts_sheet_judge *judge) {
    ts_sheet_contest contest = ts_sheet_hold_contest(survey, role, judge);
    if (contest.second != TS_NONE && !contest.tied) {
        const ts_sheet_column *second = &survey->columns[contest.second];
        bool loose = second->meaning.role == TS_SHEET_AMOUNT && second->meaning.fit == TS_FIT_LOOSE;
        if (loose || !second->filled)
            contest.second = TS_NONE;
    }
    return ts_sheet_award(survey, role, contest);
}

static ts_code choose_for_one_side(ts_sheet_survey *survey, ts_sheet_role own) {
    ts_sheet_reading *reading = survey->reading;
    if (!has(survey, own))
        TS_TRY(award_amounts(survey, own, judge_for_side));
    ts_sheet_role other = own == TS_SHEET_STOCK ? TS_SHEET_ORDERS : TS_SHEET_STOCK;
    ts_sheet_contest contest = ts_sheet_hold_contest(survey, other, judge_by_name);
    reading->column_per_side =
        has(survey, own) && contest.best != TS_NONE &&
        survey->columns[reading->column[own]].meaning.role != TS_SHEET_AMOUNT;
    if (has(survey, own))
        return TS_OK;
    TS_TRY(ts_sheet_award(survey, own, contest));
    if (has(survey, own) && survey->columns[contest.best].meaning.fit > TS_FIT_LOOSE)
        ts_sheet_warn(reading, "column_guessed",
                      "the column \"%s\" is read as %s; if the sheets are not swapped, settle it "
                      "with --sheet-columns %s=NAME",
                      ts_sheet_column_name(reading, contest.best).text, ts_sheet_role_key(own),
                      ts_sheet_role_key(own));
    return TS_OK;
}

/* A single column holds both sides, whatever it is called. */
static ts_code choose_for_both_sides(ts_sheet_survey *survey) {
    ts_sheet_reading *reading = survey->reading;
    uint32_t *column = reading->column;
    ts_sheet_contest stock = ts_sheet_hold_contest(survey, TS_SHEET_STOCK, judge_by_name);
    ts_sheet_contest orders = ts_sheet_hold_contest(survey, TS_SHEET_ORDERS, judge_by_name);
    bool supplies = has(survey, TS_SHEET_STOCK) ||
                    (stock.best != TS_NONE && !reading->chosen[TS_SHEET_STOCK].bytes);
    bool demands = has(survey, TS_SHEET_ORDERS) ||
                   (orders.best != TS_NONE && !reading->chosen[TS_SHEET_ORDERS].bytes);
    if (supplies && demands) {
        reading->column_per_side = true;
        TS_TRY(award_amounts(survey, TS_SHEET_STOCK, judge_by_name));
        return award_amounts(survey, TS_SHEET_ORDERS, judge_by_name);
    }
    if (!supplies && !demands)
        return award_amounts(survey, TS_SHEET_AMOUNT, judge_by_name);
    ts_sheet_role side = supplies ? TS_SHEET_STOCK : TS_SHEET_ORDERS;
    TS_TRY(award_amounts(survey, side, judge_for_side));
    reading->sided = reading->chosen[side].bytes ||
                     survey->columns[column[side]].meaning.role != TS_SHEET_AMOUNT;
    reading->positive_is_demand = demands && reading->sided;
    column[TS_SHEET_AMOUNT] = column[side];
    column[side] = TS_NONE;
    return TS_OK;
}

static bool has_amounts(const ts_sheet_survey *survey) {
    return has(survey, TS_SHEET_AMOUNT) || has(survey, TS_SHEET_STOCK) ||
           has(survey, TS_SHEET_ORDERS);
}

static ts_code choose_amounts(ts_sheet_survey *survey) {
    ts_sheet_reading *reading = survey->reading;
    ts_sheet_side side = reading->options->side;
    ts_text choice = reading->chosen[TS_SHEET_AMOUNT];
    if (has(survey, TS_SHEET_AMOUNT) &&
        (has(survey, TS_SHEET_STOCK) || has(survey, TS_SHEET_ORDERS)))
        reading->column[TS_SHEET_AMOUNT] = TS_NONE;
    if (has(survey, TS_SHEET_AMOUNT) || (choice.bytes && !choice.length && !has_amounts(survey)))
        return TS_OK;
    if (side == TS_SHEET_BOTH)
        TS_TRY(choose_for_both_sides(survey));
    else
        TS_TRY(choose_for_one_side(survey,
                                   side == TS_SHEET_SUPPLY ? TS_SHEET_STOCK : TS_SHEET_ORDERS));
    if (!has_amounts(survey))
        TS_TRY(award_amounts(survey, TS_SHEET_AMOUNT, judge_unnamed));
    if (!has_amounts(survey))
        return TS_BAD_FILE(
            reading->input,
            "no column is known to hold amounts; name it with --sheet-columns "
            "amount=NAME, or give every row the amount 1 with --sheet-columns amount=");
    if (has(survey, TS_SHEET_STOCK) && !reading->chosen[TS_SHEET_STOCK].bytes)
        reading->stock_is_capacity =
            survey->columns[reading->column[TS_SHEET_STOCK]].meaning.fit == TS_FIT_LOOSE;
    return TS_OK;
}

/* ---- Prices, and what is left ---- */

static uint64_t judge_price(const ts_sheet_column *column, ts_sheet_role role) {
    return column->filled ? judge_by_name(column, role) : 0;
}

static void warn_of_unused(const ts_sheet_survey *survey, uint32_t c) {
    ts_sheet_reading *reading = survey->reading;
    const ts_sheet_column *column = &survey->columns[c];
    ts_shown name = ts_sheet_column_name(reading, c);
    bool supplies = reading->options->side != TS_SHEET_DEMAND && !reading->positive_is_demand;
    ts_sheet_role role = column->meaning.role;
    if (role == TS_SHEET_OTHER_PRICE && column->numbers && supplies &&
        !has(survey, TS_SHEET_COST) && !reading->chosen[TS_SHEET_COST].bytes)
        ts_sheet_warn(reading, "column_unused",
                      "the column \"%s\" is not used; if it is paid for each unit of supply, say "
                      "--sheet-columns cost=NAME, and otherwise cost=",
                      name.text);
    bool numeric = role >= TS_SHEET_AMOUNT && role < TS_SHEET_ROLES && role != TS_SHEET_TYPE;
    if (numeric && column->filled && !column->numbers && column->meaning.fit >= TS_FIT_WORD &&
        !reading->chosen[role].bytes && serves_side(role, reading->options->side))
        ts_sheet_warn(reading, "column_unused",
                      "the column \"%s\" is not used, since \"%s\" is no number; mend it, or name "
                      "the right one with --sheet-columns %s=NAME",
                      name.text, ts_show(column->first).text, ts_sheet_role_key(role));
    if (role == TS_SHEET_NO_ROLE && column->numbers && ts_holds_numbers(column) && reading->sided &&
        !has(survey, TS_SHEET_TYPE))
        ts_sheet_warn(reading, "column_unused",
                      "the column \"%s\" is not used; if it is the other side, say "
                      "--sheet-columns %s=NAME, and otherwise read the sheet as one side",
                      name.text, supplies ? "demand" : "supply");
    if (role == TS_SHEET_GROUP && column->varies)
        ts_sheet_warn(reading, "column_unused",
                      "the column \"%s\" is not used, so all rows count as one good at one time; "
                      "keep one's rows only, or accept it with --sheet-columns id=NAME",
                      name.text);
}

ts_code ts_sheet_lay_out(ts_sheet_reading *reading) {
    ts_sheet_survey survey;
    TS_TRY(ts_sheet_survey_columns(&survey, reading));
    reading->input->line =
        ts_cells_line(reading->cells, reading->first_row - reading->has_header, 0);
    TS_TRY(take_choices(&survey));
    TS_TRY(ts_sheet_choose_places(&survey));
    choose_type(&survey);
    TS_TRY(choose_amounts(&survey));
    reading->input->line = 0;
    for (ts_sheet_role role = TS_SHEET_COST; role <= TS_SHEET_PENALTY; role++)
        if (serves_side(role, reading->options->side))
            TS_TRY(
                ts_sheet_award(&survey, role, ts_sheet_hold_contest(&survey, role, judge_price)));
    ts_sheet_choose_label(&survey);
    for (uint32_t c = 0; c < survey.count; c++)
        if (!survey.columns[c].taken)
            warn_of_unused(&survey, c);
    return TS_OK;
}
