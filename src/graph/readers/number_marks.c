#include "graph/readers/number_marks.h"

#include "graph/tuning.h"
#include <math.h>

/* The bytes of the mark that begins `text` and could separate thousands, or 0. */
static size_t separator_length(ts_text text) {
    static const char *const separators[] = {
        ".", ",", " ", "'", "\xa0", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99",
    };
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++)
        if (ts_text_starts(text, separators[i]))
            return strlen(separators[i]);
    return 0;
}

static size_t leading_digits(ts_text text) {
    return ts_next_digits(&text).length;
}

/* A number's start, read as if it were in groups of three digits. */
typedef struct groups {
    size_t count; /* after the first */
    ts_text separator, rest;
    char plain[TS_LONGEST_GROUPED_NUMBER];
    size_t length;
} groups;

static void take(groups *found, size_t length) {
    memcpy(found->plain + found->length, found->rest.bytes, length);
    found->length += length;
    found->rest = ts_text_after(found->rest, length);
}

static groups split_groups(ts_text word) {
    groups found = {.rest = word};
    take(&found, ts_sign_length(word));
    size_t digits = leading_digits(found.rest);
    bool may_group = digits >= 1 && digits <= 3 && found.rest.bytes[0] != '0';
    take(&found, digits);
    found.separator = (ts_text){found.rest.bytes, may_group ? separator_length(found.rest) : 0};
    size_t width = found.separator.length;
    while (width && found.rest.length > width &&
           ts_text_equal((ts_text){found.rest.bytes, width}, found.separator) &&
           leading_digits(ts_text_after(found.rest, width)) == 3) {
        found.rest = ts_text_after(found.rest, width);
        take(&found, 3);
        found.count++;
    }
    return found;
}

static struct ts_mark_use *use_of(ts_number_marks *marks, ts_text text) {
    bool is_mark = text.length && (text.bytes[0] == '.' || text.bytes[0] == ',');
    return is_mark ? &marks->uses[text.bytes[0] == ','] : NULL;
}

/* Reads what `found` has taken, followed by its rest with a point for the decimal mark. */
static bool parse_rest(groups *found, bool marked, double *value) {
    size_t mark = found->length;
    take(found, found->rest.length);
    if (marked)
        found->plain[mark] = '.';
    return ts_parse_real((ts_text){found->plain, found->length}, value);
}

static bool parse(ts_number_marks *marks, uint64_t line, ts_text word, double *value) {
    groups found = split_groups(word);
    struct ts_mark_use *grouping = found.count ? use_of(marks, found.separator) : NULL;
    struct ts_mark_use *decimal = use_of(marks, found.rest);
    bool exponent = found.rest.length && ts_lower(found.rest.bytes[0]) == 'e';
    /* Once the usual mark has shown decimals, the other one groups. */
    const struct ts_mark_use *usual = use_of(marks, (ts_text){&marks->usual_mark, 1});
    bool groups_by_default = usual && usual != grouping && usual->decimal;
    if (grouping && found.count == 1 && !decimal &&
        (exponent || !(grouping->grouping || groups_by_default) || grouping->decimal)) {
        grouping->decimal |= exponent;
        if (!exponent && !grouping->doubtful_line) {
            grouping->doubtful_line = line;
            grouping->doubtful = ts_show(word);
        }
        groups ungrouped = {.rest = word};
        take(&ungrouped, (size_t)(found.separator.bytes - word.bytes));
        return parse_rest(&ungrouped, true, value);
    }
    if (grouping)
        grouping->grouping = true;
    if (decimal)
        decimal->decimal = true;
    return (!decimal || decimal != grouping) && parse_rest(&found, decimal != NULL, value);
}

bool ts_marks_parse_plain(ts_number_marks *marks, ts_text word, double *value) {
    if (!word.length || word.length > TS_LARGEST_TEN)
        return false;
    uint64_t digits = 0;
    const char *end = word.bytes + word.length, *point = ts_pass_digits(word.bytes, end, &digits);
    *value = (double)digits;
    if (point == end)
        return true;
    int64_t decimals = end - point - 1;
    struct ts_mark_use *use = &marks->uses[0];
    if (*point != '.' || !decimals || (decimals == 3 && (!use->decimal || !use->doubtful_line)) ||
        ts_pass_digits(point + 1, end, &digits) != end)
        return false;
    use->decimal = true;
    *value = ts_scale_digits(digits, -decimals);
    return !isnan(*value);
}

bool ts_marks_parse(ts_number_marks *marks, uint64_t line, ts_text word, double *value) {
    word = ts_trim(word);
    if (leading_digits(word) < word.length && word.length < TS_LONGEST_GROUPED_NUMBER &&
        parse(marks, line, word, value) && isfinite(*value))
        return true;
    return ts_parse_real(word, value) && isfinite(*value);
}

ts_code ts_marks_read(ts_number_marks *marks, const ts_input *input, ts_text word, const char *what,
                      double *value) {
    bool read = ts_marks_parse(marks, input->line, word, value);
    return read ? TS_OK : ts_input_real(input, ts_trim(word), what, value);
}

ts_code ts_marks_confirm(const ts_number_marks *marks, ts_input *input, char usual_mark) {
    for (int comma = 0; comma < 2; comma++) {
        const struct ts_mark_use *use = &marks->uses[comma], *other = &marks->uses[!comma];
        bool usual = usual_mark == (comma ? ',' : '.');
        bool decimal = !use->grouping && !other->decimal && (use->decimal || usual);
        if (!use->doubtful_line || decimal)
            continue;
        input->line = use->doubtful_line;
        return TS_BAD_FILE(input,
                           "\"%s\" is ambiguous: its %s could mark decimals or thousands; drop any "
                           "thousands separators, and write decimals with a %s throughout",
                           use->doubtful.text, comma ? "comma" : "point",
                           usual_mark == ',' ? "comma" : "point");
    }
    return TS_OK;
}
