/* Cells that should hold a number. */
#include "../support/graph_checks.h"

#include "graph/readers/quantity.h"

/* Reads cells with "|" between them as one column, and gives the last value or the refusal. */
static double read_column(const char *cells, ts_unit *unit, ts_error *error) {
    ts_input input = ts_input_named("table", error);
    ts_number_marks marks = {0};
    double value = 0;
    *unit = (ts_unit){0};
    *error = (ts_error){0};
    for (ts_text rest = ts_text_of(cells); rest.length && error->code == TS_OK;)
        ts_read_quantity(&marks, unit, &input, ts_next_part(&rest, "|"), "cost", &value);
    return value;
}

static void a_number_may_come_dressed(void **state) {
    (void)state;
    static const struct {
        const char *cells, *unit;
        double value;
    } columns[] = {
        {"12", "", 12},
        {"0.1", "", 0.1},
        {"2.5|1.234|7.125", "", 7.125},
        {".5", "", 0.5},
        {"-3e2", "", -300},
        {"$1,200.50", "$", 1200.5},
        {"1.200,50 €", "€", 1200.5},
        {"12,5\xa0\x80", "€", 12.5},
        {"R$ 7,25", "R$", 7.25},
        {"Rs. 40", "Rs.", 40},
        {"$.50", "$", 0.5},
        {"-$4", "$", -4},
        {"$-4", "$", -4},
        {"($4.50)", "$", -4.5},
        {" $ (4.50)", "$", -4.5},
        {" $ -   ", "$", 0},
        {"$3|4", "$", 4},
        {"0|3km|4 KM|0", "km", 0},
        {"20 pallets", "pallets", 20},
        {"3 €/t", "€/t", 3},
        {"EUR 3|4 EUR", "EUR", 4},
        {"0x1.8p+1", "", 3},
        {"-0x1.999999999999ap-4", "", -0.1},
        {"np.float64(1.5)", "", 1.5},
        {"np.int64(-2)", "", -2},
        {"Decimal('2.25')", "", 2.25},
        {"Inf", "", INFINITY},
        {"np.float64(inf)", "", INFINITY},
    };
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        ts_unit unit;
        ts_error error;
        double value = read_column(columns[i].cells, &unit, &error);
        assert_string_equal(error.message, "");
        if (value != columns[i].value)
            fail_msg("%s gives %.17g", columns[i].cells, value);
        assert_string_equal(unit.name.text, columns[i].unit);
    }
}

static void a_blank_is_no_number(void **state) {
    (void)state;
    static const char *const cells[] = {" ",    "-",   "—",    "NA",
                                        "#N/A", "nan", "NULL", "np.float64(nan)"};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        ts_unit unit;
        ts_error error;
        assert_true(isnan(read_column(cells[i], &unit, &error)));
        assert_true(ts_is_no_quantity(ts_text_of(cells[i])));
        assert_false(ts_is_quantity(ts_text_of(cells[i])));
    }
}

static void what_could_mislead_is_refused(void **state) {
    (void)state;
    static const char *const columns[][2] = {
        {"$3|€4", "\"€4\" is not in $"},
        {"3 km|400 m", "\"400 m\" is not in km"},
        {"3 km|400", "\"400\" has no unit"},
        {"400|3 km", "\"3 km\" has a unit"},
        {"5k", "\"5k\" is not a finite"},
        {"5 M", "not a finite"},
        {"$5 million", "not a finite"},
        {"5%", "not a finite"},
        {"1O", "not a finite"},
        {"(5)", "not a finite"},
        {"3-5 km", "not a finite"},
        {"1 h 30 min", "not a finite"},
        {"DC 1", "not a finite"},
        {"-inf", "not a finite"},
        {"0x10", "not a finite"},
        {"0x1p9999", "not a finite"},
        {"-$-4", "not a finite"},
        {"$", "not a finite"},
        {"np.float64()", "not a finite"},
    };
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        ts_unit unit;
        ts_error error;
        read_column(columns[i][0], &unit, &error);
        assert_contains(error.message, columns[i][1]);
    }
}

static void a_total_is_told_from_a_place(void **state) {
    (void)state;
    assert_true(ts_is_total_label(ts_text_of("TOTAL")));
    assert_true(ts_is_total_label(ts_text_of(" Grand Total: ")));
    assert_false(ts_is_total_label(ts_text_of("Total Antwerp")));
    assert_false(ts_is_total_label(ts_text_of("Grand")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_number_may_come_dressed),
        cmocka_unit_test(a_blank_is_no_number),
        cmocka_unit_test(what_could_mislead_is_refused),
        cmocka_unit_test(a_total_is_told_from_a_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
