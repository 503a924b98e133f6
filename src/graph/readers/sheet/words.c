#include "graph/readers/sheet/words.h"

#include "graph/readers/columns.h"
#include "graph/readers/quantity.h"
#include "graph/readers/sheet/tuning.h"

#define PLACES                                                                                     \
    "site location place city town plant factory mill warehouse depot dc hub store shop "          \
    "customer client supplier market port station facility branch region zone source origin "      \
    "destination from to standort ort lager werk kunde filiale"
#define STOCKS                                                                                     \
    "supplies stock stocks inventory available availability onhand production output surplus "     \
    "bestand angebot oferta offre"
#define ORDERS                                                                                     \
    "demands dmd orders ordered need needs needed required requirement requirements requested "    \
    "consumption deficit forecast bedarf nachfrage demanda demande"
#define AMOUNTS "quantity quantities qty units menge anzahl cantidad"

const char *ts_sheet_role_key(ts_sheet_role role) {
    static const char *const keys[TS_SHEET_ROLES] = {"node",   "lon",    "lat",  "id",   "amount",
                                                     "supply", "demand", "type", "cost", "penalty"};
    return keys[role];
}

/* Whole names, without their case, punctuation and bracketed unit. */
static const struct {
    ts_sheet_meaning meaning;
    const char *names;
} whole_names[] = {
    {{TS_SHEET_NODE, TS_FIT_OWN}, "node nodeid nodename osmid vertex"},
    {{TS_SHEET_NODE, TS_FIT_USUAL}, PLACES},
    {{TS_SHEET_LON, TS_FIT_OWN}, "lon lng long longitude"},
    {{TS_SHEET_LON, TS_FIT_LOOSE}, "x xcoord"},
    {{TS_SHEET_LAT, TS_FIT_OWN}, "lat latitude"},
    {{TS_SHEET_LAT, TS_FIT_LOOSE}, "y ycoord"},
    {{TS_SHEET_LABEL, TS_FIT_OWN},
     "label ref reference orderid orderno ordernumber orderref po ponumber lot batch"},
    {{TS_SHEET_LABEL, TS_FIT_USUAL}, "id code"},
    {{TS_SHEET_LABEL, TS_FIT_WORD}, "name"},
    {{TS_SHEET_LABEL, TS_FIT_LOOSE}, "order"},
    {{TS_SHEET_AMOUNT, TS_FIT_OWN}, "amount"},
    {{TS_SHEET_AMOUNT, TS_FIT_USUAL}, AMOUNTS " amounts net netsupply balance supplydemand"},
    {{TS_SHEET_AMOUNT, TS_FIT_LOOSE},
     "value volume weight count load pallets boxes cases tons tonnes kg total"},
    {{TS_SHEET_STOCK, TS_FIT_OWN}, "supply"},
    {{TS_SHEET_STOCK, TS_FIT_USUAL}, STOCKS " instock qtyonhand quantityonhand"},
    {{TS_SHEET_ORDERS, TS_FIT_OWN}, "demand"},
    {{TS_SHEET_ORDERS, TS_FIT_USUAL}, ORDERS " orderqty orderquantity"},
    {{TS_SHEET_TYPE, TS_FIT_USUAL}, "type role kind side category"},
    {{TS_SHEET_COST, TS_FIT_OWN}, "cost"},
    {{TS_SHEET_COST, TS_FIT_USUAL},
     "costs unitcost costperunit supplycost productioncost productioncostperunit "
     "unitproductioncost variablecost purchasecost purchaseprice"},
    {{TS_SHEET_PENALTY, TS_FIT_OWN}, "penalty"},
    {{TS_SHEET_PENALTY, TS_FIT_USUAL}, "shortagecost stockoutcost lostsalecost lostsalescost"},
};

/* Failing those, the first of these that is a word of the name. */
static const struct {
    ts_sheet_meaning meaning;
    const char *words;
} name_words[] = {
    {{TS_SHEET_PENALTY, TS_FIT_WORD}, "penalty penalties"},
    {{TS_SHEET_OTHER_PRICE, TS_FIT_WORD}, "cost costs price"},
    {{TS_SHEET_LON, TS_FIT_WORD}, "lon lng longitude"},
    {{TS_SHEET_LAT, TS_FIT_WORD}, "lat latitude"},
    {{TS_SHEET_TYPE, TS_FIT_WORD}, "type role"},
    {{TS_SHEET_ASIDE, TS_FIT_WORD}, "date time min minimum safety reorder status std"},
    {{TS_SHEET_ORDERS, TS_FIT_WORD}, "demand " ORDERS},
    {{TS_SHEET_STOCK, TS_FIT_WORD}, "supply " STOCKS},
    {{TS_SHEET_STOCK, TS_FIT_LOOSE}, "capacity capacities cap"},
    {{TS_SHEET_AMOUNT, TS_FIT_WORD}, "amount " AMOUNTS},
    {{TS_SHEET_GROUP, TS_FIT_WORD},
     "product sku item commodity material period week fortnight month year scenario"},
    {{TS_SHEET_NODE, TS_FIT_WORD}, "node " PLACES},
    {{TS_SHEET_LABEL, TS_FIT_LOOSE}, "id name"},
};

typedef struct spaced_name {
    char letters[2 * TS_SHEET_LONGEST_NAME + 1];
} spaced_name;

/* "unitCost_eur" becomes "unit Cost eur". */
static spaced_name space_out(ts_text name) {
    spaced_name spaced = {0};
    char *out = spaced.letters;
    for (size_t i = 0; i < name.length; i++) {
        char c = name.bytes[i], lower = ts_lower(c);
        if (c != lower && i && name.bytes[i - 1] >= 'a' && name.bytes[i - 1] <= 'z')
            *out++ = ' ';
        *out++ = (char)((lower >= 'a' && lower <= 'z') || (unsigned char)c >= 0x80 ? c : ' ');
    }
    return spaced;
}

static bool has_word(const spaced_name *name, const char *words) {
    for (ts_text rest = ts_text_of(name->letters); rest.length;)
        if (ts_text_among(ts_next_word(&rest), words))
            return true;
    return false;
}

ts_sheet_meaning ts_sheet_meaning_of(ts_text name) {
    const ts_sheet_meaning none = {TS_SHEET_NO_ROLE, TS_FIT_NONE};
    if (!name.length || name.length > TS_SHEET_LONGEST_NAME)
        return none;
    for (size_t i = 0; i < sizeof whole_names / sizeof *whole_names; i++)
        if (ts_column_among(name, whole_names[i].names))
            return whole_names[i].meaning;
    spaced_name spaced = space_out(name);
    if (ts_text_starts(ts_text_of(spaced.letters), "cost per "))
        return (ts_sheet_meaning){TS_SHEET_COST, TS_FIT_WORD};
    for (size_t i = 0; i < sizeof name_words / sizeof *name_words; i++) {
        if (!has_word(&spaced, name_words[i].words))
            continue;
        ts_sheet_meaning meaning = name_words[i].meaning;
        bool sided = meaning.role == TS_SHEET_STOCK || meaning.role == TS_SHEET_ORDERS;
        if (sided && has_word(&spaced, "id node name point location site"))
            meaning.role = TS_SHEET_NODE;
        else if (meaning.role == TS_SHEET_ORDERS && has_word(&spaced, "supply"))
            meaning.role = TS_SHEET_AMOUNT;
        return meaning;
    }
    return none;
}

ts_row_type ts_row_type_of(ts_text cell) {
    static const char *const words[TS_ROW_TYPES] = {
        [TS_ROW_SUPPLIES] = "supply supplier source origin producer plant factory mill stock "
                            "surplus pickup",
        [TS_ROW_DEMANDS] = "demand sink destination consumer customer client store shop retailer "
                           "market order orders deficit delivery dropoff",
        [TS_ROW_BETWEEN] = "warehouse depot dc hub distributioncenter distributioncentre transit "
                           "transshipment transhipment intermediate",
    };
    bool possible =
        cell.length && cell.length <= TS_SHEET_LONGEST_NAME && !ts_is_digit(*cell.bytes);
    for (ts_row_type type = TS_ROW_SUPPLIES; possible && type < TS_ROW_TYPES; type++)
        if (ts_column_among(cell, words[type]))
            return type;
    return TS_ROW_UNKNOWN;
}

bool ts_says_total(ts_text cell) {
    return cell.length <= TS_SHEET_LONGEST_NAME &&
           (ts_is_total_label(cell) ||
            ts_column_among(cell, "totalsupply totaldemand totalstock totalorders"));
}
