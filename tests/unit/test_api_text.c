/* The API's own numbers, scanner and writer against the C library and jansson. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "../support/json_agreement.h"
#include "api/json/bulk_out.h"
#include "base/decimal.h"
#include "base/random.h"
#include <float.h>
#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TRIALS = 100000
};

static const char *formatted(double number, char text[TS_NUMBER_BYTES]) {
    *ts_format_number(text, number) = 0;
    return text;
}

static void assert_read_alike(const char *text) {
    if (json_compare_readers((ts_text){text, strlen(text)}) != JSON_BOTH_ACCEPT)
        fail_msg("%s is not read as jansson reads it", text);
}

static void assert_round_trip(double number) {
    char text[TS_NUMBER_BYTES];
    if (strtod(formatted(number, text), NULL) != number)
        fail_msg("%a was written as %s", number, text);
    assert_read_alike(text);
}

static void numbers_are_written_plainly(void **state) {
    (void)state;
    static const struct {
        double number;
        const char *text;
    } cases[] = {
        {-0.0, "0"},          {-12, "-12"},
        {0.1, "0.1"},         {0.1 + 0.2, "0.30000000000000004"},
        {340.544, "340.544"}, {1e-5, "0.00001"},
        {1e-6, "1e-6"},       {-2.5e-9, "-2.5e-9"},
        {1e30, "1e+30"},      {0x1p53, "9007199254740992"},
        {NAN, "null"},        {-INFINITY, "null"},
    };
    char text[TS_NUMBER_BYTES];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(formatted(cases[i].number, text), cases[i].text);
}

static void counts_are_written_as_printf_writes_them(void **state) {
    (void)state;
    uint64_t seed = 6;
    for (unsigned i = 0; i < TRIALS; i++) {
        uint64_t counts[] = {i, i * UINT64_C(10000), TS_TENS[i % 20] - i % 3, UINT64_MAX - i,
                             ts_random(&seed) >> i % 64};
        for (size_t j = 0; j < sizeof counts / sizeof *counts; j++) {
            char text[TS_NUMBER_BYTES], expected[TS_NUMBER_BYTES];
            *ts_format_count(text, counts[j]) = 0;
            snprintf(expected, sizeof expected, "%" PRIu64, counts[j]);
            assert_string_equal(text, expected);
        }
    }
}

static void numbers_come_back_exactly(void **state) {
    (void)state;
    for (int power = DBL_MIN_EXP - DBL_MANT_DIG; power < DBL_MAX_EXP; power++) {
        double two = ldexp(1, power), ten = pow(10, power % 300);
        double edges[] = {two, nextafter(two, 0), nextafter(two, DBL_MAX),
                          ten, nextafter(ten, 0), nextafter(ten, DBL_MAX)};
        for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
            assert_round_trip(edges[i]);
    }
    uint64_t seed = 1;
    for (int i = 0; i < TRIALS; i++) {
        double fraction = (1 + ts_random_unit(&seed)) * (i % 2 ? 1 : -1);
        assert_round_trip(ldexp(fraction, (int)ts_random_below(&seed, 120) - 52));
    }
}

static void short_decimals_stay_short(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < TRIALS; i++) {
        char given[TS_NUMBER_BYTES], text[TS_NUMBER_BYTES];
        snprintf(given, sizeof given, "%" PRIu32 ".%" PRIu32 "7",
                 ts_random_below(&seed, 1U << i % 20), ts_random_below(&seed, 1U << i % 23));
        assert_string_equal(formatted(strtod(given, NULL), text), given);
    }
}

static void decimals_are_rounded_correctly(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < TRIALS; i++) {
        char text[96];
        uint64_t digits = ts_random(&seed) >> ts_random_below(&seed, 24);
        snprintf(text, sizeof text, i % 2 ? "%" PRIu64 "e%d" : "0.000%" PRIu64 "E%+d", digits,
                 (int)ts_random_below(&seed, 70) - 35);
        assert_read_alike(text);
        /* Halfway between two doubles, and just either side of it. */
        uint64_t whole = UINT64_C(1) << 52 | ts_random(&seed) >> 12;
        snprintf(text, sizeof text, "%" PRIu64 ".%d", whole, 499 + i % 3);
        assert_read_alike(text);
    }
    assert_read_alike(
        "0.00000000000000000000000000000000000000000000000000000000000000000000000001");
    assert_read_alike(
        "[1e-99999999999999999999,0e99999,18446744073709551616,1e0000000000000000001]");
}

static void assert_nearest(const char *whole, const char *fraction, int exponent) {
    char text[2048];
    snprintf(text, sizeof text, "%s.%se%d", whole, fraction, exponent);
    double found = ts_nearest_double((ts_text){whole, strlen(whole)},
                                     (ts_text){fraction, strlen(fraction)}, exponent);
    if (found != strtod(text, NULL))
        fail_msg("%s was read as %a", text, found);
}

static void decimals_of_any_length_are_rounded_as_strtod_rounds_them(void **state) {
    (void)state;
    uint64_t seed = 7;
    for (int i = 0; i < TRIALS; i++) {
        char whole[TS_NUMBER_BYTES], fraction[TS_NUMBER_BYTES];
        *ts_format_count(whole, ts_random(&seed) >> ts_random_below(&seed, 64)) = 0;
        *ts_format_count(fraction, ts_random(&seed) >> ts_random_below(&seed, 64)) = 0;
        assert_nearest(whole, fraction, i % 2 ? 0 : (int)ts_random_below(&seed, 700) - 350);
    }
    /* Halfway between two doubles, where only the thousandth digit decides. */
    char fraction[1001] = "5";
    memset(fraction + 1, '0', sizeof fraction - 2);
    assert_nearest("4503599627370496", fraction, 0);
    fraction[sizeof fraction - 2] = '1';
    assert_nearest("4503599627370496", fraction, 0);
    assert_nearest("", fraction + 1, 999);
}

static void damaged_documents_are_read_as_jansson_reads_them(void **state) {
    (void)state;
    static const char sound[] = "{\"supply\": {\"a\\u00e9\\ud83d\\ude00\": -12.5e-1, "
                                "\"\xc3\xbc\xe2\x82\xac\xf0\x9f\x98\x80\":0},\n"
                                "\"x\\n\\/\":[true,null,[],{},[false,10E+2,{\"\":\"\\\"\"}]]}";
    static const char pool[] =
        "{}[],:\"\\ \t\n\x1f\x7f-+.0189eEdDuaf\x80\xa0\xbf\xc0\xe0\xed\xf4\xff";
    size_t verdicts[JSON_DISAGREE + 1] = {0};
    uint64_t seed = 4;
    for (int i = 0; i < TRIALS; i++) {
        size_t length = i % 8 ? sizeof sound - 1 : 4 + ts_random_below(&seed, sizeof sound - 4);
        char *text = memcpy(malloc(length), sound, length);
        for (int edits = i % 3; edits >= 0; edits--) {
            size_t at = ts_random_below(&seed, (uint32_t)length);
            if (ts_random_below(&seed, 4))
                text[at] = pool[ts_random_below(&seed, sizeof pool - 1)];
            else
                memmove(text + at, text + at + 1, --length - at);
        }
        json_verdict verdict = json_compare_readers((ts_text){text, length});
        if (verdict == JSON_DISAGREE)
            fail_msg("the readers disagree on %.*s", (int)length, text);
        verdicts[verdict]++;
        free(text);
    }
    assert_true(verdicts[JSON_BOTH_ACCEPT] > TRIALS / 50 &&
                verdicts[JSON_BOTH_REFUSE] > TRIALS / 2);
}

/* The text of an object whose one member comes from `make`. The caller frees it. */
static ts_text written(json_t *(*make)(api_output *out, const void *data), const void *data) {
    api_heap heap;
    api_heap_enter(&heap, (ts_budget){0});
    api_output out = api_output_for(NULL);
    api_write_members(&out, json_pack("{s:o}", "v", make(&out, data)));
    ts_text text = {api_output_end(&out), 0};
    text.length = out.length;
    api_heap_leave(&heap);
    assert_non_null(text.bytes);
    return text;
}

static json_t *as_text(api_output *out, const void *text) {
    (void)out;
    return api_text(*(const ts_text *)text);
}

static void write_id(api_output *out, const api_bulk *list) {
    uint32_t start[] = {0, (uint32_t)list->count};
    api_put_id(out, "", &(ts_id_list){.count = 1, .start = start, .text = list->items}, 0, "");
}

static json_t *as_id(api_output *out, const void *data) {
    const ts_text *text = data;
    return api_bulk_value(out, (api_bulk){write_id, NULL, text->bytes, text->length});
}

/* `given` is NULL if any string will do. */
static void assert_holds_string(ts_text document, const json_t *given) {
    json_t *read = json_loadb(document.bytes, document.length, 0, NULL);
    const json_t *string = json_object_get(read, "v");
    assert_true(json_is_string(string) && (!given || json_equal(string, given)));
    json_decref(read);
    free((char *)document.bytes);
}

static void any_bytes_are_written_as_json(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < TRIALS / 10; i++) {
        uint64_t bits = ts_random(&seed) & (i % 2 ? UINT64_MAX : TS_EACH_BYTE(0x7f));
        ts_text text = {(const char *)&bits, (size_t)i % sizeof bits};
        /* NULL unless it is UTF-8 without NUL, as every id is. */
        json_t *given =
            memchr(text.bytes, 0, text.length) ? NULL : json_stringn(text.bytes, text.length);
        assert_holds_string(written(as_text, &text), given);
        if (given)
            assert_holds_string(written(as_id, &text), given);
        json_decref(given);
    }
}

static json_t *as_mixture(api_output *out, const void *data) {
    ts_text id = {"a", 1}, nul = {"\0"
                                  "1",
                                  2};
    (void)data;
    return json_pack("[o, o, o, o, o, o, o, o, o]", api_number(0.1), api_number(-3),
                     api_number(1e30), api_number(NAN), api_count(UINT64_MAX), as_id(out, &id),
                     api_string("\\u0000[0"), api_string("\"\\u00001"), api_text(nul));
}

static void no_text_is_taken_for_a_stand_in(void **state) {
    (void)state;
    static const char expected[] = "{\"v\":[0.1,-3,1e+30,null,18446744073709551615,\"a\","
                                   "\"\\\\u0000[0\",\"\\\"\\\\u00001\",\"\xef\xbf\xbd"
                                   "1\"]}\n";
    ts_text text = written(as_mixture, NULL);
    assert_int_equal(text.length, strlen(expected));
    assert_memory_equal(text.bytes, expected, text.length);
    free((char *)text.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_written_plainly),
        cmocka_unit_test(counts_are_written_as_printf_writes_them),
        cmocka_unit_test(numbers_come_back_exactly),
        cmocka_unit_test(short_decimals_stay_short),
        cmocka_unit_test(decimals_are_rounded_correctly),
        cmocka_unit_test(decimals_of_any_length_are_rounded_as_strtod_rounds_them),
        cmocka_unit_test(damaged_documents_are_read_as_jansson_reads_them),
        cmocka_unit_test(any_bytes_are_written_as_json),
        cmocka_unit_test(no_text_is_taken_for_a_stand_in),
    };
    api_init();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
