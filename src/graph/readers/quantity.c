#include "graph/readers/quantity.h"

#include <math.h>

static const char blanks[] =
    "- -- --- \u2013 \u2014 \x96 \x97 . na n/a n.a. #n/a #nv <na> nan -nan "
    "np.nan null none nil \\N";
static const char infinities[] = "inf +inf infinity +infinity np.inf \u221e unlimited";
/* The last three are euro, pound and yen in Windows-1252. */
static const char currency_signs[] =
    "$ \u20ac \u00a3 \u00a5 \uffe5 \u20b9 \u20a9 \u20bd \u20ba \u20b1 \u20a6 \u20ab \u20aa \u0e3f "
    "US$ R$ A$ AU$ C$ CA$ NZ$ HK$ S$ MX$ NT$ \x80 \xa3 \xa5";
static const char currency_words[] =
    "USD EUR GBP CHF JPY CNY RMB INR CAD AUD NZD BRL MXN SEK NOK DKK PLN CZK HUF RUB TRY ZAR KRW "
    "IDR "
    "SGD HKD AED THB VND Rs Rs. Rp Rp. RM kr kr. Fr. z\u0142 K\u010d \u5143 \u5186";
/* Any other unit needs a space before it, lest a slip such as "1O" pass. */
static const char close_units[] = "km m mi nm nmi ft s sec min h hr hrs d kg t lb lbs l pcs";
/* These scale the number, so they are not units. */
static const char magnitudes[] =
    "k mn mm mio mio. mil mill bn b tsd tsd. thousand million millions "
    "billion lakh lakhs crore cr % e";

bool ts_is_total_label(ts_text cell) {
    cell = ts_trim(cell);
    cell.length -= ts_text_ends(cell, ":");
    ts_text first = ts_next_word(&cell);
    if (ts_text_among(first, "grand sub"))
        first = ts_next_word(&cell);
    cell = ts_trim(cell);
    return ts_text_among(
               first, "total totals subtotal sub-total sum summe gesamt gesamtergebnis "
                      "totale totaal totalt suma somme razem toplam \u0418\u0442\u043e\u0433\u043e "
                      "\u5408\u8a08 \u5408\u8ba1 \u603b\u8ba1") &&
           (!cell.length || ts_text_among(cell, "cost costs general g\u00e9n\u00e9ral geral"));
}

/* What is inside "np.float64(1.5)" or Python's "Decimal('1.5')". */
static ts_text unwrap(ts_text cell) {
    if (!ts_text_ends(cell, ")") ||
        !(ts_text_starts(cell, "np.") || ts_text_starts(cell, "numpy.") ||
          ts_text_starts(cell, "Decimal(")))
        return cell;
    ts_text inside = {cell.bytes, cell.length - 1};
    ts_next_part(&inside, "(");
    if (inside.length >= 2 && ts_text_starts(inside, "'") && ts_text_ends(inside, "'"))
        inside = (ts_text){inside.bytes + 1, inside.length - 2};
    return inside.length ? inside : cell;
}

static bool parse_word(ts_text cell, double *value) {
    *value = ts_text_among(cell, infinities) ? INFINITY : NAN;
    return !cell.length || *value == INFINITY || ts_text_among(cell, blanks);
}

bool ts_is_no_quantity(ts_text cell) {
    double value;
    return parse_word(unwrap(ts_trim(cell)), &value);
}

/* "0x1.8p+1", with no more digits than 64 bits hold. */
static bool parse_hexadecimal(ts_text cell, double *value) {
    size_t sign = ts_sign_length(cell);
    ts_text rest = ts_text_after(cell, sign);
    if (!ts_text_starts(rest, "0x"))
        return false;
    rest = ts_text_after(rest, 2);
    ts_text digits = ts_next_part(&rest, "pP");
    uint64_t mantissa = 0;
    double exponent;
    if (!ts_parse_real(rest, &exponent) || exponent != floor(exponent) ||
        fabs(exponent) > INT16_MAX)
        return false;
    bool fraction = false;
    for (size_t i = 0; i < digits.length; i++) {
        char c = ts_lower(digits.bytes[i]);
        if (c == '.' && !fraction) {
            fraction = true;
            continue;
        }
        if (mantissa >> 60 || !(ts_is_digit(c) || (c >= 'a' && c <= 'f')))
            return false;
        mantissa = mantissa << 4 | (uint64_t)(ts_is_digit(c) ? c - '0' : c - 'a' + 10);
        exponent -= fraction ? 4 : 0;
    }
    *value = ldexp((double)mantissa, (int)exponent);
    *value = sign && cell.bytes[0] != '+' ? 0 - *value : *value;
    return digits.length > fraction && isfinite(*value);
}

/* A cell taken apart. `unit` may be empty. */
typedef struct parts {
    ts_text number, unit;
    bool currency, negated;
} parts;

static bool is_currency(ts_text text) {
    return ts_text_among(text, currency_signs) || ts_text_among(text, currency_words);
}

/* Takes off `number` a currency that begins it, as in "$5", "-$5" and "$-5". */
static void take_prefix(parts *cell) {
    size_t sign = ts_sign_length(cell->number);
    ts_text rest = ts_text_after(cell->number, sign), prefix = {rest.bytes, 0};
    while (prefix.length < rest.length && !strchr("0123456789+-(", rest.bytes[prefix.length]))
        prefix.length++;
    if (!is_currency(ts_trim(prefix)) && ts_text_ends(prefix, "."))
        prefix.length--; /* "$.50" */
    if (!is_currency(ts_trim(prefix)))
        return;
    *cell = (parts){ts_trim(ts_text_after(rest, prefix.length)), ts_trim(prefix), true,
                    sign && cell->number.bytes[0] != '+'};
}

/* Takes off `number` what follows its last digit, if that can be a unit. */
static void take_suffix(parts *cell) {
    ts_text number = cell->number;
    while (number.length && !ts_is_digit(number.bytes[number.length - 1]))
        number.length--;
    ts_text suffix = ts_text_after(cell->number, number.length), unit = ts_trim(suffix);
    ts_text rest = unit, first = ts_next_part(&rest, " /");
    if (unit.length > 1 && unit.bytes[0] == '\xa0')
        first = unit = ts_text_after(unit, 1); /* Windows-1252's no-break space */
    if (!number.length || !first.length || ts_text_among(first, magnitudes) ||
        ts_text_equal(first, ts_text_of("M")))
        return;
    char initial = ts_lower(first.bytes[0]);
    bool word = (initial >= 'a' && initial <= 'z') || (unsigned char)initial >= 0x80;
    if (is_currency(first) || ts_text_among(first, close_units) ||
        (word && unit.bytes != suffix.bytes))
        *cell = (parts){number, unit, is_currency(unit), false};
}

static bool take_brackets(ts_text *text) {
    if (!ts_text_starts(*text, "(") || !ts_text_ends(*text, ")"))
        return false;
    *text = ts_trim((ts_text){text->bytes + 1, text->length - 2});
    return true;
}

/* Accounts write a negative sum as "($5)" or "$(5)", and zero as "$ -". */
static parts take_apart(ts_text text) {
    parts cell = {.number = text};
    bool bracketed = take_brackets(&cell.number);
    take_prefix(&cell);
    if (!cell.currency)
        take_suffix(&cell);
    if (!cell.currency)
        return bracketed ? (parts){.number = text} : cell;
    if (ts_text_is(cell.number, "-") || (cell.negated && !cell.number.length))
        cell.number = ts_text_of("0");
    bracketed = bracketed || take_brackets(&cell.number);
    if ((cell.negated || bracketed) && ts_sign_length(cell.number))
        return (parts){.number = text};
    cell.negated = cell.negated || bracketed;
    return cell;
}

static ts_code note_unit(ts_unit *unit, const ts_input *input, const parts *cell, ts_text text,
                         const char *what) {
    bool first = cell->unit.length && !unit->name.text[0];
    unit->bare = unit->bare || !cell->unit.length;
    if (first) {
        unit->name = ts_show_name(cell->unit);
        unit->currency = cell->currency;
    }
    if (cell->unit.length &&
        !ts_text_is(ts_text_of(ts_show_name(cell->unit).text), unit->name.text))
        return TS_BAD_FILE(input,
                           "the %s \"%s\" is not in %s, as those before it are; use one unit", what,
                           ts_show_name(text).text, unit->name.text);
    if (unit->bare && unit->name.text[0] && !unit->currency)
        return TS_BAD_FILE(input, "the %s \"%s\" has %s unit, unlike those before it; use one unit",
                           what, ts_show_name(text).text, first ? "a" : "no");
    return TS_OK;
}

static ts_code read_dressed(ts_number_marks *marks, ts_unit *unit, const ts_input *input,
                            ts_text text, const char *what, double *value) {
    text = unwrap(ts_trim(text));
    parts cell = {.number = text};
    bool bare =
        text.length && ts_is_digit(text.bytes[0]) && ts_is_digit(text.bytes[text.length - 1]);
    if (!bare && parse_word(text, value))
        return TS_OK;
    if (!parse_hexadecimal(text, value)) {
        cell = bare ? cell : take_apart(text);
        if (marks->usual_mark == '.' && ts_text_among(cell.unit, "$ \u00a3 \xa3"))
            marks->uses[0].decimal = true; /* so "$1,200" is no dollar twenty */
        if (!ts_marks_parse(marks, input->line, cell.number, value))
            return ts_input_real(input, text, what, value);
        *value = cell.negated ? 0 - *value : *value;
    }
    return *value == 0 && !cell.unit.length ? TS_OK : note_unit(unit, input, &cell, text, what);
}

ts_code ts_read_quantity(ts_number_marks *marks, ts_unit *unit, const ts_input *input, ts_text cell,
                         const char *what, double *value) {
    if (unit->name.text[0] || !ts_marks_parse_plain(marks, cell, value))
        return read_dressed(marks, unit, input, cell, what, value);
    unit->bare = unit->bare || *value != 0;
    return TS_OK;
}

bool ts_is_quantity(ts_text cell) {
    const ts_input silent = {0};
    double value;
    return ts_read_quantity(&(ts_number_marks){0}, &(ts_unit){0}, &silent, cell, "", &value) ==
               TS_OK &&
           isfinite(value);
}
