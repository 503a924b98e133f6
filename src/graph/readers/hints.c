#include "graph/readers/hints.h"

#include "graph/tuning.h"

/* A name's words in small letters, with a space after each. Empty if the name is a long text. */
typedef struct words {
    char text[2 * TS_LONGEST_COLUMN_NAME + 1];
    size_t count;
} words;

static bool is_small(char c) {
    return c >= 'a' && c <= 'z';
}

/* A word ends at punctuation, and before a capital that follows a small letter. */
static words words_of(ts_text name) {
    words found = {0};
    size_t length = 0;
    for (size_t i = 0; name.length <= TS_LONGEST_COLUMN_NAME && i < name.length; i++) {
        char c = ts_lower(name.bytes[i]),
             next = (char)(i + 1 < name.length ? name.bytes[i + 1] : ' ');
        bool letter = is_small(c) || ts_is_digit(c) || c == '$' || (unsigned char)c >= 0x80;
        if (letter)
            found.text[length++] = c;
        bool ends =
            !letter || i + 1 == name.length || (is_small(name.bytes[i]) && ts_lower(next) != next);
        if (ends && length && found.text[length - 1] != ' ') {
            found.text[length++] = ' ';
            found.count++;
        }
    }
    return found;
}

static ts_text word_at(const words *name, size_t position) {
    ts_text rest = ts_text_of(name->text), word = ts_next_word(&rest);
    for (; position && word.length; position--)
        word = ts_next_word(&rest);
    return word;
}

static bool has(const words *name, const char *any) {
    for (ts_text rest = ts_text_of(name->text), word; (word = ts_next_word(&rest)).length;)
        if (ts_text_among(word, any))
            return true;
    return false;
}

/* Also finds them inside a word, as in "unitcost" or "Transportkosten". */
static bool has_stem(const words *name, const char *stems) {
    for (ts_text rest = ts_text_of(stems), stem; (stem = ts_next_word(&rest)).length;)
        if (memmem(name->text, strlen(name->text), stem.bytes, stem.length))
            return true;
    return false;
}

static const char ways_back[] = "reverse reversed rev r return back backward backwards backhaul";
static const char lengths[] =
    "km kms kilometer kilometers kilometre kilometres mi mile miles meters metres";
static const char times[] = "sec secs seconds mins minutes hr hrs hour hours day days";
static const char currencies[] = "$ \u20ac \u00a3 usd eur gbp inr chf";
static const char labels[] =
    "id ids gid fid osmid key code no nr number index unnamed name label ref zip year month date "
    "timestamp x y x1 y1 x2 y2 lon lng lat longitude latitude";

static ts_hint cost_hint(const words *name) {
    if (has_stem(name, "cost price kosten preis custo precio tarif \u6210\u672c \u8fd0\u8d39") ||
        has(name, "rate rates fare fee fees toll freight charge charges prix") ||
        has(name, currencies)) {
        if (has(name, "fixed setup flow failure error loss risk damage delay fill defect revenue "
                      "profit margin sales value income savings"))
            return TS_HINT_NONE;
        bool part = has(name, "toll fee fees handling fuel") ||
                    (has(name, "per") && (has(name, lengths) || has(name, "minute hour")));
        return part ? TS_HINT_PART_COST : TS_HINT_MONEY;
    }
    bool measure = has_stem(name, "distan length duration traveltime leadtime") ||
                   has(name, "dist len time weight impedance") || has(name, lengths) ||
                   has(name, times);
    bool other = has(name, "per speed departure arrival start end kg lb lbs tons tonnes");
    return measure && !other ? TS_HINT_MEASURE : TS_HINT_NONE;
}

static ts_hint limit_hint(const words *name) {
    /* These bound something other than the flow. */
    if (has_stem(name, "speed height width temp grade slope axle") ||
        has(name, "x y lon lat kmh kph mph"))
        return TS_HINT_NONE;
    bool capacity =
        has_stem(name, "capaci kapazit throughput \u5bb9\u91cf") || has(name, "cap quota");
    if (!capacity &&
        (has_stem(name, "cost price distan length duration") || has(name, "time rate")))
        return TS_HINT_NONE;
    if (has(name, "min") && has(name, "travel transit walk drive lead eta")) /* minutes */
        return TS_HINT_NONE;
    if (has_stem(name, "minimum minflow minqty") ||
        has(name, "min lower moq committed commitment") || strcmp(name->text, "lb ") == 0 ||
        strcmp(name->text, "low ") == 0)
        return TS_HINT_MINIMUM;
    return capacity || has_stem(name, "maxim maxflow maxqty maxload limit") ||
                   has(name, "max upper ub")
               ? TS_HINT_CAPACITY
               : TS_HINT_NONE;
}

ts_hint ts_hint_of(ts_text name) {
    words found = words_of(name);
    if (has_stem(&found, "direction directed oneway twoway") || has(&found, "dir") ||
        (has(&found, "one two both") && has(&found, "way ways")))
        return TS_HINT_DIRECTION;
    ts_hint hint = limit_hint(&found);
    if (hint)
        return hint;
    if (!found.count || has(&found, labels))
        return TS_HINT_LABEL;
    hint = cost_hint(&found);
    return hint > TS_HINT_LABEL && has(&found, ways_back) ? TS_HINT_REVERSE : hint;
}

bool ts_is_reverse_of(ts_text name, ts_text forward) {
    words back = words_of(name), ahead = words_of(forward);
    if (back.count != ahead.count + 1)
        return false;
    size_t matched = 0;
    for (size_t i = 0; i < back.count; i++) {
        ts_text word = word_at(&back, i);
        if (ts_text_equal(word, word_at(&ahead, matched)))
            matched++;
        else if (!ts_text_among(word, ways_back))
            return false;
    }
    return matched == ahead.count;
}

ts_text ts_unit_in_name(ts_text name) {
    ts_text rest = name;
    ts_next_part(&rest, "([");
    if (rest.length)
        return ts_trim(ts_next_part(&rest, ")]"));
    ts_text last = ts_text_after(name, name.length);
    for (rest = name; rest.length;) {
        last = ts_next_part(&rest, "_ -./");
        if (ts_text_among(last, currencies))
            return last;
    }
    words found = words_of(name);
    bool unit = ts_text_among(last, lengths) || ts_text_among(last, times) ||
                (found.count > 1 && ts_text_among(last, "m ft s min h"));
    return unit && !has(&found, "per") ? last : ts_text_of("");
}

unsigned ts_end_fit(ts_text name, bool source) {
    words found = words_of(name);
    const char *ends =
        source ? "from origin orig source src start starting init origen origem origine"
               : "to destination dest dst target sink end ending term destino destinazione";
    if (found.count > TS_MOST_END_WORDS || !has(&found, ends) || limit_hint(&found) ||
        cost_hint(&found) ||
        has(&found, "x y lon lng long lat longitude latitude date time type supply demand"))
        return 0;
    if (has(&found, "id node code"))
        return 3;
    return has(&found, "state province country zip postcode") ? 1 : 2;
}

unsigned ts_echelon_of(ts_text name) {
    static const char *const echelons[] = {
        "supplier vendor plant factory mill farm mine producer source origin from",
        "warehouse dc hub depot facility port",
        "market customer client store shop retailer zone region city destination dest to target",
    };
    words found = words_of(name);
    for (unsigned i = 0; i < sizeof echelons / sizeof *echelons; i++) {
        bool plain = true;
        for (size_t w = 0; w < found.count; w++)
            plain = plain && (ts_text_among(word_at(&found, w), echelons[i]) ||
                              ts_text_among(word_at(&found, w), "id name code demand supply"));
        if (plain && has(&found, echelons[i]))
            return i + 1;
    }
    return 0;
}
