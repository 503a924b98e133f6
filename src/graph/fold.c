/* The spelling that similar ids share. */
#include "graph/similar.h"

#include "base/utf8.h"
#include "graph/text.h"

/* From Unicode's code charts. Under a step of 2, capitals and small letters alternate. */
static const struct {
    uint16_t first, last, step;
    int32_t shift;
} shifts[] = {
    {0x00c0, 0x00d6, 1, 32},
    {0x00d8, 0x00de, 1, 32}, /* Latin */
    {0x0100, 0x012e, 2, 1},
    {0x0130, 0x0130, 1, 'i' - 0x130},
    {0x0131, 0x0131, 1, 'i' - 0x131},
    {0x0132, 0x0136, 2, 1},
    {0x0139, 0x0147, 2, 1},
    {0x014a, 0x0176, 2, 1},
    {0x0178, 0x0178, 1, 0xff - 0x178},
    {0x0179, 0x017d, 2, 1},
    {0x01a0, 0x01a0, 1, 1},
    {0x01af, 0x01af, 1, 1},
    {0x0218, 0x021a, 2, 1},
    {0x0386, 0x0386, 1, 38}, /* Greek */
    {0x0388, 0x038a, 1, 37},
    {0x038c, 0x038c, 1, 64},
    {0x038e, 0x038f, 1, 63},
    {0x0391, 0x03ab, 1, 32},
    {0x03c2, 0x03c2, 1, 1},
    {0x0400, 0x040f, 1, 80}, /* Cyrillic */
    {0x0410, 0x042f, 1, 32},
    {0x048a, 0x04be, 2, 1},
    {0x04d0, 0x052e, 2, 1},
    {0x0531, 0x0556, 1, 48}, /* Armenian */
    {0x1e00, 0x1e94, 2, 1},
    {0x1ea0, 0x1efe, 2, 1},            /* Vietnamese */
    {0xff01, 0xff5e, 1, '!' - 0xff01}, /* full-width ASCII */
};

enum {
    SHARP_S = 0xdf,
    FIRST_NARROW_KANA = 0xff65,
    VOICED_MARK = 0xff9e,
    SEMI_VOICED_MARK = 0xff9f,
};

static unsigned fold_character(unsigned code) {
    static const uint16_t wide_kana[] =
        u"・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテト"
        u"ナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン";
    if (code >= FIRST_NARROW_KANA && code < VOICED_MARK)
        return wide_kana[code - FIRST_NARROW_KANA];
    for (size_t i = 0; i < sizeof shifts / sizeof *shifts && code >= shifts[i].first; i++)
        if (code <= shifts[i].last && (code - shifts[i].first) % shifts[i].step == 0) {
            code = (unsigned)((int32_t)code + shifts[i].shift);
            break;
        }
    return code < 0x80 ? (unsigned char)ts_lower((char)code) : code;
}

static bool is_space(unsigned code) {
    return code <= ' ' || code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x202f ||
           code == 0x3000 || code == 0xfeff;
}

/* Takes the first character off `rest`. False if it is malformed. */
static bool take_character(ts_text *rest, unsigned *code) {
    *code = (unsigned char)rest->bytes[0];
    size_t length = *code < 0x80 ? 1 : ts_utf8_sequence(rest->bytes, rest->length);
    if (length > 1)
        *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++)
        *code = *code << 6 | ((unsigned char)rest->bytes[i] & 0x3fU);
    *rest = ts_text_after(*rest, length);
    return length > 0;
}

/* Narrow kana write as two characters what is one when wide. 0 if the two are no such pair. */
static unsigned voiced_kana(unsigned kana, unsigned mark) {
    if (mark == VOICED_MARK && kana == u'ウ')
        return u'ヴ';
    bool marked = mark == VOICED_MARK || mark == SEMI_VOICED_MARK;
    return marked && kana >= u'カ' && kana <= u'ホ' ? kana + 1 + (mark - VOICED_MARK) : 0;
}

/* Never longer than `id`. A space stays only between digits, where it tells "1 23" from "12 3".
 * Returns the length, or 0 if `id` is not UTF-8. */
static size_t fold_characters(ts_text id, char *start) {
    char *out = start;
    bool spaced = false;
    for (unsigned code, last = 0; id.length;) {
        if (ts_is_visible_ascii(id.bytes[0]) && !spaced) {
            last = (unsigned char)(*out++ = ts_lower(id.bytes[0]));
            id = ts_text_after(id, 1);
            continue;
        }
        if (!take_character(&id, &code))
            return 0;
        if (is_space(code)) {
            spaced = true;
            continue;
        }
        code = code < 0x80 ? (unsigned char)ts_lower((char)code) : fold_character(code);
        if (spaced && code - '0' < 10 && last - '0' < 10)
            *out++ = ' ';
        if (voiced_kana(last, code)) {
            code = voiced_kana(last, code);
            out -= 3;
        } else if (code == SHARP_S) {
            *out++ = 's';
            code = 's';
        }
        out = ts_utf8_encode(out, code);
        last = code;
        spaced = false;
    }
    return (size_t)(out - start);
}

/* A decimal number's digits, without zeros at either end, times ten to `exponent`. */
typedef struct decimal {
    char digits[TS_LONGEST_FOLDED_ID];
    int length, exponent;
} decimal;

static bool take_exponent(ts_text *rest, int *exponent) {
    *rest = ts_text_after(*rest, 1);
    bool negative = ts_text_starts(*rest, "-");
    *rest = ts_text_after(*rest, negative || ts_text_starts(*rest, "+"));
    ts_text digits = ts_next_digits(rest);
    uint64_t size = 0;
    bool valid = digits.length <= 2 && ts_parse_whole(digits, &size);
    *exponent = negative ? -(int)size : (int)size;
    return valid;
}

static bool parse_decimal(ts_text text, decimal *number) {
    ts_text whole = ts_next_digits(&text);
    text = ts_text_after(text, text.length && text.bytes[0] == '.');
    ts_text fraction = ts_next_digits(&text);
    number->length = number->exponent = 0;
    if (!whole.length ||
        (text.length && text.bytes[0] == 'e' && !take_exponent(&text, &number->exponent)) ||
        text.length)
        return false;
    number->exponent -= (int)fraction.length;
    for (size_t i = 0; i < whole.length + fraction.length; i++) {
        const char *digit = i < whole.length ? &whole.bytes[i] : &fraction.bytes[i - whole.length];
        if (number->length || *digit != '0')
            number->digits[number->length++] = *digit;
    }
    for (; number->length && number->digits[number->length - 1] == '0'; number->length--)
        number->exponent++;
    return true;
}

/* Writes a number out again without an exponent or idle zeros, digit by digit, since a double
 * would merge long ids. Anything else is left as it is. Returns the new length. */
static size_t fold_number(char *text, size_t length) {
    size_t sign = text[0] == '-';
    if (!sign && !ts_is_digit(text[0]))
        return length;
    decimal number;
    if (!parse_decimal(ts_text_after((ts_text){text, length}, sign), &number))
        return length;
    int point = number.length ? number.length + number.exponent : 1;
    int first = point > 0 ? 0 : point - 1, end = point > number.length ? point : number.length;
    if (end - first > TS_LONGEST_FOLDED_ID)
        return length;
    char *out = text + sign;
    for (int i = first; i < end; i++) {
        if (i == point)
            *out++ = '.';
        *out++ = (char)(i >= 0 && i < number.length ? number.digits[i] : '0');
    }
    return (size_t)(out - text);
}

/* A quick test that most ids of large graphs pass: they fold to themselves. */
static bool is_plain(ts_text id) {
    bool digits_only = true;
    for (size_t i = 0; i < id.length; i++) {
        char c = id.bytes[i];
        if (!ts_is_digit(c) && c != '_' && (c < 'a' || c > 'z'))
            return false;
        digits_only = digits_only && ts_is_digit(c);
    }
    return !ts_is_digit(id.bytes[0]) || (digits_only && id.bytes[0] != '0');
}

ts_text ts_fold(ts_text id, ts_fold_buffer *buffer) {
    if (!id.length || is_plain(id))
        return id;
    size_t length = id.length <= TS_LONGEST_FOLDED_ID ? fold_characters(id, buffer->bytes) : 0;
    while (length && buffer->bytes[length - 1] == '.')
        length--;
    return length ? (ts_text){buffer->bytes, fold_number(buffer->bytes, length)} : id;
}
