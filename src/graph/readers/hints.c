#include "graph/readers/hints.h"

#include "graph/readers/name_words.h"

static const char ways_back[] = "reverse reversed rev r return back backward backwards backhaul";
static const char lengths[] =
    "km kms kilometer kilometers kilometre kilometres mi mile miles meters metres";
static const char times[] = "sec secs seconds mins minutes hr hrs hour hours day days";
static const char currencies[] = "$ \u20ac \u00a3 usd eur gbp inr chf";
static const char labels[] =
    "id ids gid fid osmid key code no nr number index unnamed name label ref zip year month date "
    "timestamp x y lon lng lat longitude latitude";

static ts_hint cost_hint(const ts_words *name) {
    if (ts_has_stem(name, "cost price kosten preis precio tarif \u6210\u672c \u8fd0\u8d39") ||
        ts_has_word(name, "rate rates fare fee fees toll freight charge charges spend expense "
                          "frete flete custo custos prix "
                          "co\u00fbt cout") ||
        ts_has_word(name, currencies)) {
        if (ts_has_word(name,
                        "fixed setup flow failure error loss risk damage delay fill defect revenue "
                        "profit margin sales value income savings costa"))
            return TS_HINT_NONE;
        bool part = ts_has_word(name, "toll fee fees handling fuel") ||
                    (ts_has_word(name, "per") &&
                     (ts_has_word(name, lengths) || ts_has_word(name, "minute hour")));
        return part ? TS_HINT_PART_COST : TS_HINT_MONEY;
    }
    bool measure = ts_has_stem(name, "distan length duration traveltime leadtime") ||
                   ts_has_word(name, "dist len time weight impedance") ||
                   ts_has_word(name, lengths) || ts_has_word(name, times);
    bool other = ts_has_word(name, "per speed departure arrival start end kg lb lbs tons tonnes");
    return measure && !other ? TS_HINT_MEASURE : TS_HINT_NONE;
}

static ts_hint limit_hint(const ts_words *name) {
    /* These bound something other than the flow. */
    if (ts_has_stem(name, "speed height width temp grade slope axle") ||
        ts_has_word(name, "x y lon lat kmh kph mph"))
        return TS_HINT_NONE;
    bool capacity = ts_has_stem(name, "capaci kapazit throughput \u5bb9\u91cf") ||
                    ts_has_word(name, "cap quota");
    if (!capacity &&
        (ts_has_stem(name, "cost price distan length duration") || ts_has_word(name, "time rate")))
        return TS_HINT_NONE;
    if (ts_has_word(name, "min") &&
        ts_has_word(name, "travel transit walk drive lead eta")) /* minutes */
        return TS_HINT_NONE;
    if (ts_has_stem(name, "minimum minflow minqty") ||
        ts_has_word(name, "min lower moq committed commitment") || strcmp(name->text, "lb ") == 0 ||
        strcmp(name->text, "low ") == 0)
        return TS_HINT_MINIMUM;
    return capacity || ts_has_stem(name, "maxim maxflow maxqty maxload limit") ||
                   ts_has_word(name, "max upper ub slots available bandwidth")
               ? TS_HINT_CAPACITY
               : TS_HINT_NONE;
}

ts_hint ts_hint_of(ts_text name) {
    ts_words found = ts_words_of(name);
    if (ts_has_stem(&found, "direction directed oneway twoway") || ts_has_word(&found, "dir") ||
        (ts_has_word(&found, "one two both") && ts_has_word(&found, "way ways")))
        return TS_HINT_DIRECTION;
    ts_hint hint = limit_hint(&found);
    if (hint)
        return hint;
    if (!found.count || ts_has_word(&found, labels))
        return TS_HINT_LABEL;
    hint = cost_hint(&found);
    return hint > TS_HINT_LABEL && ts_has_word(&found, ways_back) ? TS_HINT_REVERSE : hint;
}

bool ts_is_reverse_of(ts_text name, ts_text forward) {
    ts_words back = ts_words_of(name), ahead = ts_words_of(forward);
    if (back.count != ahead.count + 1)
        return false;
    size_t matched = 0;
    for (size_t i = 0; i < back.count; i++) {
        ts_text word = ts_word_at(&back, i);
        if (ts_text_equal(word, ts_word_at(&ahead, matched)))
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
    ts_words found = ts_words_of(name);
    bool unit = ts_text_among(last, lengths) || ts_text_among(last, times) ||
                (found.count > 1 && ts_text_among(last, "m ft s min h"));
    return unit && !ts_has_word(&found, "per") ? last : ts_text_of("");
}

unsigned ts_end_fit(ts_text name, bool source) {
    ts_words found = ts_words_of(name);
    const char *ends =
        source ? "from origin orig source src start starting init origen origem origine"
               : "to destination dest dst target sink end ending term destino destinazione";
    if (found.count > TS_MOST_END_WORDS || !ts_has_word(&found, ends) || limit_hint(&found) ||
        cost_hint(&found) ||
        ts_has_word(&found, "x y lon lng long lat longitude latitude date time type supply demand"))
        return 0;
    if (ts_has_word(&found, "id node code"))
        return 3;
    return ts_has_word(&found, "state province country zip postcode") ? 1 : 2;
}

unsigned ts_echelon_of(ts_text name) {
    static const char *const echelons[] = {
        "supplier vendor plant factory mill farm mine producer source origin from",
        "warehouse dc hub depot facility port distribution center centre",
        "market customer client store shop retailer zone region city destination dest to target",
    };
    ts_words found = ts_words_of(name);
    for (unsigned i = 0; i < sizeof echelons / sizeof *echelons; i++) {
        bool plain = true;
        for (size_t w = 0; w < found.count; w++)
            plain = plain && (ts_text_among(ts_word_at(&found, w), echelons[i]) ||
                              ts_text_among(ts_word_at(&found, w), "id name code demand supply"));
        if (plain && ts_has_word(&found, echelons[i]))
            return i + 1;
    }
    return 0;
}
