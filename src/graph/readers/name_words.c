#include "graph/readers/name_words.h"

typedef enum kind {
    PUNCTUATION,
    SMALL,
    CAPITAL,
    FOREIGN,
    DIGIT,
    DOLLAR
} kind;

static kind kind_of(char c) {
    if (c >= 'a' && c <= 'z')
        return SMALL;
    if (ts_lower(c) != c)
        return CAPITAL;
    if ((unsigned char)c >= 0x80)
        return FOREIGN;
    return ts_is_digit(c) ? DIGIT : c == '$' ? DOLLAR : PUNCTUATION;
}

static bool ends_word(kind own, kind next) {
    if (own >= DIGIT || next >= DIGIT)
        return own != next;
    return next == PUNCTUATION || (own == SMALL && next == CAPITAL);
}

ts_words ts_words_of(ts_text name) {
    ts_words found = {0};
    size_t length = 0;
    for (size_t i = 0; name.length <= TS_LONGEST_COLUMN_NAME && i < name.length; i++) {
        kind own = kind_of(name.bytes[i]);
        if (own == PUNCTUATION)
            continue;
        found.text[length++] = ts_lower(name.bytes[i]);
        if (i + 1 == name.length || ends_word(own, kind_of(name.bytes[i + 1]))) {
            found.text[length++] = ' ';
            found.count++;
        }
    }
    return found;
}

ts_text ts_word_at(const ts_words *name, size_t position) {
    ts_text rest = ts_text_of(name->text), word = ts_next_word(&rest);
    for (; position && word.length; position--)
        word = ts_next_word(&rest);
    return word;
}

bool ts_has_word(const ts_words *name, const char *any) {
    for (ts_text rest = ts_text_of(name->text), word; (word = ts_next_word(&rest)).length;)
        if (ts_text_among(word, any))
            return true;
    return false;
}

bool ts_has_stem(const ts_words *name, const char *stems) {
    for (ts_text rest = ts_text_of(stems), stem; (stem = ts_next_word(&rest)).length;)
        if (memmem(name->text, strlen(name->text), stem.bytes, stem.length))
            return true;
    return false;
}
