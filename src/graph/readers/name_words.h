/* The words in the name of a column or a row, for lanes, matrices and sheets alike. */
#ifndef TS_GRAPH_READERS_NAME_WORDS_H
#define TS_GRAPH_READERS_NAME_WORDS_H

#include "graph/text.h"
#include "graph/tuning.h"

/* What amounts are called, besides "supply", "demand" and "capacity". */
#define TS_SUPPLY_WORDS                                                                            \
    "supplies stock stocks inventory available availability onhand production output surplus "     \
    "bestand vorrat angebot oferta offre offerta aanbod disponibilidad disponible"
#define TS_DEMAND_WORDS                                                                            \
    "demands dmd orders ordered need needs needed required requirement requirements requested "    \
    "consumption deficit forecast bedarf nachfrage demanda demande domanda vraag"

/* In small letters, with a space after each. Empty if the name is a long text. */
typedef struct ts_words {
    char text[2 * TS_LONGEST_COLUMN_NAME + 1];
    size_t count;
} ts_words;

/* "unitCost2024_$" has the words unit, cost, 2024 and $. */
ts_words ts_words_of(ts_text name);
/* Empty beyond the last. */
ts_text ts_word_at(const ts_words *name, size_t position);
/* `any` has spaces between its words. */
bool ts_has_word(const ts_words *name, const char *any);
/* Also finds them inside a word, as in "unitcost" or "Transportkosten". */
bool ts_has_stem(const ts_words *name, const char *stems);

#endif
