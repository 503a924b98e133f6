#include "graph/text.h"

#include <stdio.h>
#include <stdlib.h>

static bool same_letters(const char *one, const char *other, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (ts_lower(one[i]) != ts_lower(other[i]))
            return false;
    return true;
}

bool ts_text_is(ts_text text, const char *word) {
    return text.length == strlen(word) && same_letters(text.bytes, word, text.length);
}

bool ts_text_starts(ts_text text, const char *prefix) {
    size_t length = strlen(prefix);
    return text.length >= length && same_letters(text.bytes, prefix, length);
}

bool ts_text_ends(ts_text text, const char *suffix) {
    size_t length = strlen(suffix);
    return text.length >= length && same_letters(text.bytes + text.length - length, suffix, length);
}

bool ts_text_among(ts_text text, const char *words) {
    for (ts_text rest = ts_text_of(words); rest.length;) {
        ts_text word = ts_next_word(&rest);
        if (word.length == text.length && same_letters(word.bytes, text.bytes, text.length))
            return true;
    }
    return false;
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* The bytes of the space at one end of `text`, or 0. */
static size_t space_at(ts_text text, bool at_end) {
    static const char *const wide[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x8b", "\xef\xbb\xbf"};
    if (!text.length)
        return 0;
    char outermost = text.bytes[at_end ? text.length - 1 : 0];
    if ((unsigned char)outermost < 0x80)
        return is_space(outermost);
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (at_end ? ts_text_ends(text, wide[i]) : ts_text_starts(text, wide[i]))
            return strlen(wide[i]);
    return 0;
}

static bool is_visible_ascii(char c) {
    return (unsigned char)c > ' ' && (unsigned char)c < 0x80;
}

ts_text ts_trim(ts_text text) {
    if (text.length && is_visible_ascii(text.bytes[0]) &&
        is_visible_ascii(text.bytes[text.length - 1]))
        return text;
    for (size_t bytes; (bytes = space_at(text, false));)
        text = ts_text_after(text, bytes);
    for (size_t bytes; (bytes = space_at(text, true));)
        text.length -= bytes;
    return text;
}

ts_text ts_next_word(ts_text *rest) {
    size_t start = 0;
    while (start < rest->length && is_space(rest->bytes[start]))
        start++;
    size_t end = start;
    while (end < rest->length && !is_space(rest->bytes[end]))
        end++;
    ts_text word = {rest->bytes + start, end - start};
    *rest = ts_text_after(*rest, end);
    return word;
}

ts_text ts_next_part(ts_text *rest, const char *separators) {
    ts_text part = {rest->bytes, 0};
    while (part.length < rest->length && !strchr(separators, rest->bytes[part.length]))
        part.length++;
    *rest = ts_text_after(*rest, part.length + (part.length < rest->length));
    return part;
}

size_t ts_split_words(ts_text text, ts_text *words, size_t capacity) {
    size_t count = 0;
    for (size_t i = 0; i < capacity; i++) {
        words[i] = ts_next_word(&text);
        count += words[i].length > 0;
    }
    return count + (ts_next_word(&text).length > 0);
}

bool ts_parse_whole(ts_text text, uint64_t *value) {
    if (text.length == 0 || text.length > 19)
        return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (!ts_is_digit(text.bytes[i]))
            return false;
        sum = 10 * sum + (uint64_t)(text.bytes[i] - '0');
    }
    *value = sum;
    return true;
}

bool ts_parse_canonical(ts_text text, uint64_t *value) {
    return ts_parse_whole(text, value) && (text.length == 1 || text.bytes[0] != '0');
}

size_t ts_sign_length(ts_text text) {
    if (!text.length || ts_is_digit(text.bytes[0]))
        return 0;
    if (text.bytes[0] == '-' || text.bytes[0] == '+')
        return 1;
    return ts_text_starts(text, "\xe2\x88\x92") ? 3 : 0;
}

/* Takes a sign off `text` and says whether it was a minus. */
static bool take_sign(ts_text *text) {
    size_t length = ts_sign_length(*text);
    bool negative = length && text->bytes[0] != '+';
    *text = ts_text_after(*text, length);
    return negative;
}

static bool parse_unsigned_real(ts_text text, double *value) {
    enum {
        MOST_DIGITS = 400,
        EXACT_DIGITS = 15,
        HUGE_EXPONENT = 9999
    };
    static const double tens[EXACT_DIGITS + 1] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    char digits[MOST_DIGITS + 16];
    size_t count = 0, decimals = 0, at = 0;
    for (bool fraction = false; at < text.length; at++) {
        if (ts_is_digit(text.bytes[at]) && count < MOST_DIGITS) {
            digits[count++] = text.bytes[at];
            decimals += fraction;
        } else if (text.bytes[at] == '.' && !fraction) {
            fraction = true;
        } else {
            break;
        }
    }
    uint64_t whole = 0;
    if (at == text.length && count <= EXACT_DIGITS &&
        ts_parse_whole((ts_text){digits, count}, &whole)) {
        *value = (double)whole / tens[decimals]; /* both exact, so rounded once */
        return true;
    }
    int exponent = 0;
    if (at < text.length) {
        ts_text power = ts_text_after(text, at + 1);
        int sign = take_sign(&power) ? -1 : 1;
        if (ts_lower(text.bytes[at]) != 'e' || !ts_parse_whole(power, &whole))
            return false;
        exponent = sign * (whole > HUGE_EXPONENT ? HUGE_EXPONENT : (int)whole);
    }
    /* Without a decimal point, strtod reads the same in every locale. */
    snprintf(digits + count, sizeof digits - count, "e%d", exponent - (int)decimals);
    *value = strtod(digits, NULL);
    return count > 0;
}

bool ts_parse_real(ts_text text, double *value) {
    bool negative = take_sign(&text);
    uint64_t whole;
    if (ts_parse_whole(text, &whole))
        *value = (double)whole;
    else if (!parse_unsigned_real(text, value))
        return false;
    if (negative && *value > 0)
        *value = -*value;
    return true;
}

ts_text ts_format_whole(uint64_t value, char buffer[TS_ID_BUFFER]) {
    size_t start = TS_ID_BUFFER;
    do {
        buffer[--start] = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    return (ts_text){buffer + start, TS_ID_BUFFER - start};
}

bool ts_is_ascii(ts_text text) {
    unsigned bits = 0;
    for (size_t i = 0; i < text.length; i++)
        bits |= (unsigned char)text.bytes[i];
    return bits < 0x80;
}

/* The bytes of the first character; 0 if it is malformed or NUL. */
static size_t character_length(ts_text text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    if (bytes[0] < 0x80)
        return bytes[0] != 0;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > text.length)
        return 0;
    uint32_t code = bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= smallest[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

bool ts_is_utf8(ts_text text) {
    for (size_t length; text.length; text = ts_text_after(text, length))
        if (!(length = character_length(text)))
            return false;
    return true;
}

size_t ts_put_utf8(uint32_t code_point, char *out) {
    static const uint32_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code_point < 0x80 ? 1 : code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3f));
    out[0] = (char)(lead[length] | code_point);
    return length;
}

void ts_copy_printable(ts_text text, char *out, size_t capacity) {
    size_t used = 0;
    while (text.length && used + 4 + sizeof "..." <= capacity) {
        size_t length = character_length(text);
        if (!length || (unsigned char)text.bytes[0] < ' ' || text.bytes[0] == 0x7f) {
            length = 1;
            out[used] = '?';
        } else {
            memcpy(out + used, text.bytes, length);
        }
        used += length;
        text = ts_text_after(text, length);
    }
    snprintf(out + used, capacity - used, "%s", text.length ? "..." : "");
}

ts_shown ts_show(ts_text text) {
    ts_shown shown;
    ts_copy_printable(text, shown.text, sizeof shown.text);
    return shown;
}
