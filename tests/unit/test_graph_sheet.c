/* Sheets of amounts. An entry is described as "+Kiel 60" or "-(9.5 47.1) 30 #label @price". */
#include "../support/graph_checks.h"

#include "../support/account.h"
#include "../support/sheet_fuzzing.h"
#include "transship_sheet.h"
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static ts_graph *towns, *numbered, *roads;

#define AS(...) (&(const ts_sheet_options){__VA_ARGS__})
#define BOTH AS(.graph = towns)
#define SUPPLY AS(TS_SHEET_SUPPLY, .graph = towns)
#define DEMAND AS(TS_SHEET_DEMAND, .graph = towns)

static int open_graphs(void **state) {
    (void)state;
    towns =
        graph_of("from,to,cost\nKiel,Oslo,1\nKöln,Oslo,1\nNew York,Plant,1\nShop,Sum,1\n", NULL);
    numbered = graph_from("grid:10x10", NULL);
    roads = graph_from(NULL, NULL);
    return 0;
}

static int close_graphs(void **state) {
    (void)state;
    ts_graph_free(towns);
    ts_graph_free(numbered);
    ts_graph_free(roads);
    return 0;
}

static void describe(FILE *out, char sign, ts_sheet_entries entries) {
    for (size_t i = 0; i < entries.count; i++) {
        const ts_sheet_entry *entry = &entries.items[i];
        fprintf(out, "%s%c%.*s", ftell(out) ? ", " : "", sign, (int)entry->node.length,
                entry->node.bytes);
        if (!entry->node.length)
            fprintf(out, "(%g %g)", entry->position.x, entry->position.y);
        fprintf(out, " %g", entry->amount);
        if (entry->label.length)
            fprintf(out, " #%.*s", (int)entry->label.length, entry->label.bytes);
        if (!isnan(entry->price))
            fprintf(out, " @%g", entry->price);
    }
}

static ts_sheet *sheet_of(ts_text content, const ts_sheet_options *options) {
    ts_sheet *sheet;
    ts_error error;
    if (ts_sheet_parse("s.csv", content, options, &sheet, &error))
        fail_msg("%s, in:\n%s", error.message, content.bytes);
    return sheet;
}

/* The only warning contains `warning`; with NULL, there is none. */
static void check(ts_text content, const ts_sheet_options *options, const char *entries,
                  const char *warning) {
    ts_sheet *sheet = sheet_of(content, options);
    char text[512] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    describe(out, '+', sheet->supply);
    describe(out, '-', sheet->demand);
    fclose(out);
    if (strcmp(text, entries) != 0 || sheet->warning_count != (warning != NULL))
        fail_msg("read \"%s\" (%s) from:\n%s", text,
                 sheet->warning_count ? sheet->warnings[0].detail : "no warning", content.bytes);
    if (warning)
        assert_contains(sheet->warnings[0].detail, warning);
    ts_sheet_free(sheet);
}

#define READS(content, options, entries) check(ts_text_of(content), options, entries, NULL)
#define WARNS(content, options, entries, part) check(ts_text_of(content), options, entries, part)

static void refuses(const char *content, const ts_sheet_options *options, const char *part) {
    ts_sheet *sheet;
    ts_error error = {0};
    if (!ts_sheet_parse("s.csv", ts_text_of(content), options, &sheet, &error))
        fail_msg("accepted:\n%s", content);
    assert_null(sheet);
    assert_contains(error.message, "s.csv: ");
    assert_contains(error.message, part);
}

static void untidy_sheets_give_the_clean_entries(void **state) {
    (void)state;
    static const char *const sheets[] = {
        "site,stock\nKöln,1.5\nNew York,1200\n",
        "\xef\xbb\xbfSite\tStock (t)\r\nKöln\t1.5\r\nNew York\t1200\r\n",
        "Site;Stock\nK\xf6ln;1,5\nNew York;1 200\n",
        "sep=;\nStock, 3 March, 2026\n\nWerk;Bestand;;\nKöln;1,50;;\nNew York;1.200,00\n",
        "Stock report,March\nExported,2026\nSite,Stock\nKöln,1.5\n,\nNew York,1200\nTotal,1201.5\n",
        "site|qty\nKöln|1.5\nOslo|0\nKiel|\nShop|-\nNew York|1200\n|1201.5\n",
        "site  stock\nKöln  1.5\n\"New York\" 1200\n",
        "Köln,1.5\nNew York,1200",
        "Köln;1,5\nNew York;1200",
        "1.5\tKöln\n1200\tNew York\n",
        ",0\nKöln,1.5\nNew York,1200\n",
        "Where,How much\nKöln,1.5\nNew York,1200\nCounted by the night shift\n",
        "Site,2026\nKöln,1.5\nNew York,1200\n",
        ",,\n,Site,Stock\n,Köln,1.5\n,Site,Stock\n,New York,1200\nGrand total,,1201.5\n",
        "Köln,New York\n1.5,1200\n",
        "Site,Stock\nKöln,1.5 t\nNew York,\"1,200 t\"\n",
        "Stocks\n,Köln,New York,Total\nSupply,1.5,1200,1201.5\n",
        "site,\"stock\n(boxes)\",note\nKöln,1.5,\"a; b\nc\"\nNew York,1200,x\n",
    };
    for (size_t i = 0; i < COUNT_OF(sheets); i++)
        READS(sheets[i], SUPPLY, "+Köln 1.5, +New York 1200");
    check(BYTES("\xff\xfeK\0i\0e\0l\0\t\0007\0"), DEMAND, "-Kiel 7", NULL);
    READS("site,stock\nKiel,5\n", NULL, "+Kiel 5");
}

static void both_sides_come_from_columns_types_or_signs(void **state) {
    (void)state;
    static const char *const sheets[] = {
        "Site,Stock,Orders\nKiel,60,\nOslo,,30\nTotal,60,30\n",
        "node,supply,demand\nKiel,60,0\nOslo,NA,-30\n",
        "node,amount\nKiel,60\nOslo,-30\n",
        "node,demand\nKiel,-60\nOslo,30\n",
        "node,Supply/Demand\nKiel,60\nOslo,-30\n",
        "Kiel,60\nOslo,-30\n",
        "site,type,qty\nKiel,Plant,60\nKöln,hub,\nOslo,Customer,30\n",
        "site,role,qty\nKiel,warehouse,60\nOslo,store,30\n",
        "site,role,qty\nKiel,factory,60\nOslo,warehouse,-30\n",
        "Kiel,supply,60\nOslo,demand,30\n",
        "Attribute;Location;Type;Value\nSupply;Kiel;;60\nDemand;Oslo;;30\n",
    };
    for (size_t i = 0; i < COUNT_OF(sheets); i++)
        READS(sheets[i], BOTH, "+Kiel 60, -Oslo 30");
    READS(sheets[0], SUPPLY, "+Kiel 60");
    READS(sheets[0], DEMAND, "-Oslo 30");
    READS(sheets[6], DEMAND, "-Oslo 30");
    READS("site,type,qty\nKiel,factory,1\nOslo,depot,2\n", SUPPLY, "+Kiel 1, +Oslo 2");
    READS("site,stock,orders\nKiel,5,2\n", BOTH, "+Kiel 5, -Kiel 2");
    READS("site,type,stock,orders\nKiel,plant,5,\nOslo,shop,1,6\n", SUPPLY, "+Kiel 5, +Oslo 1");
    READS("site,orders\nKiel,5\n", BOTH, "-Kiel 5");
    READS("Plant,Stock\nPlant,5\nShop,1\nSum,2\n", BOTH, "+Plant 5, +Shop 1, +Sum 2");
    refuses("site,qty\nKiel,5\nOslo,2\n", BOTH, "nothing tells supply from demand");
    refuses(sheets[2], SUPPLY, "line 3: this supply is negative, and that of line 2 is not");
    refuses("site,type,qty\nKiel,plant,1\nKöln,dc,2\nOslo,shop,1\n", BOTH,
            "line 3: the type \"dc\"");
    WARNS("site,type,capacity,demand\nKiel,plant,9,\nKöln,dc,5,\nOslo,shop,,4\n", BOTH,
          "+Kiel 9, -Oslo 4", "line 3: the column \"capacity\" is not used on rows");
}

static void labels_and_prices_stay_with_their_entries(void **state) {
    (void)state;
    READS("id,site,stock,orders,cost,penalty\nA,Kiel,5,,-1.5,\n=2+3,Oslo,,3,,9\nC,Oslo,,1,,inf\n",
          BOTH, "+Kiel 5 #A @-1.5, -Oslo 3 #=2+3 @9, -Oslo 1 #C");
    READS("Plant,Capacity,Cost per box\nKiel,\"5,000\",$2.50\n", SUPPLY, "+Kiel 5000 @2.5");
    refuses("site,stock,orders\nKiel,5 t,\nOslo,,5 kg\n", BOTH,
            "supply is in t and the demand in kg");
    READS("Order No,Customer,City,Quantity,Price\n17,Acme,Oslo,4,99\n", DEMAND, "-Oslo 4 #17");
    WARNS("site,orders,cost\nOslo,3,2\n", BOTH, "-Oslo 3", "\"cost\" is not used for demand");
    refuses("site,orders,penalty\nOslo,3,-2\n", BOTH, "line 2: the penalty -2 is negative");
    ts_sheet *sheet = sheet_of(BYTES("Title\n\nsite,stock,orders\nKiel,1,\n\nOslo,,2\n"), BOTH);
    assert_int_equal(sheet->supply.items[0].line, 4);
    assert_int_equal(sheet->demand.items[0].line, 6);
    ts_sheet_free(sheet);
}

static void the_graph_tells_which_columns_name_the_places(void **state) {
    (void)state;
    const ts_sheet_options *on_roads = AS(TS_SHEET_SUPPLY, .graph = roads);
    READS("name,lat,lon,qty\nYard,53.551,9.993,4\n", on_roads, "+(9.993 53.551) 4 #Yard");
    READS("x;y;qty\n9,993;53,551;4\nTotal;;4\n", on_roads, "+(9.993 53.551) 4");
    READS("id,x,y,qty\nTotal,9,53,4\nB,8,52,1\nTotal,17,105,5\n", on_roads,
          "+(9 53) 4 #Total, +(8 52) 1 #B");
    READS("city,lat,lon,qty\nHamburg,53.5,9.9,4\n", on_roads, "+Hamburg 4");
    READS("node,lon,lat,qty\nBerlin,,,1\n,9.9,53.5,4\n", on_roads, "+Berlin 1, +(9.9 53.5) 4");
    READS("53.55,9.99,4\n", on_roads, "+(9.99 53.55) 4");
    READS("Depot,9.99,53.55,4\n", on_roads, "+(9.99 53.55) 4 #Depot");
    READS("site,lon,lat,qty\nKeil,10.1,54.3,4\n", SUPPLY, "+Keil 4");
    refuses("lon,lat,qty\n53.5,99.9,4\n", on_roads, "line 2: longitude 53.5, latitude 99.9 is not");
    refuses("lon,lat,qty\n9.9,,4\n9.9,53,1\n", on_roads, "line 2: the latitude is missing");
    refuses("lat,alt,pop\n53.5,9.9,4\n", on_roads, "there is a latitude but no longitude");

    const ts_sheet_options *on_grid = AS(TS_SHEET_DEMAND, .graph = numbered);
    READS("7,3\n8,4\n", on_grid, "-7 3, -8 4");
    READS("id,node,qty\n1,7,3\n", on_grid, "-7 3 #1");
    READS(",store,qty\n0,7,3\n1,8,4\n", on_grid, "-7 3, -8 4");
    WARNS("id,store,qty\n1,7,3\n", on_grid, "-7 3 #1", "\"store\" is taken as the node");
    refuses("from,to,qty\nKiel,Oslo,3\n", DEMAND, "\"from\" and \"to\" could both be the node");
}

static void doubts_are_said_and_can_be_settled(void **state) {
    (void)state;
#define CHOSEN(text) AS(TS_SHEET_SUPPLY, .columns = (text), .graph = towns)
    const char *goods = "id,location,water,food\nW1,Kiel,200,150\n";
    refuses(goods, SUPPLY, "line 1: the columns \"water\" and \"food\" could both be the amount");
    READS(goods, CHOSEN("amount=Food"), "+Kiel 150 #W1");
    READS(goods, CHOSEN("supply=3,demand=bread,id="), "+Kiel 200");
    READS(goods, CHOSEN("node=town|location,amount=,cost=price|"), "+Kiel 1 #W1");
    refuses(goods, CHOSEN("amount=salt"), "there is no column \"salt\" for the amount");
    refuses(goods, CHOSEN("size=3"), "--sheet-columns has \"size=3\"");
    WARNS("site,capacity,stock\nKiel,9,5\n", SUPPLY, "+Kiel 5", "and not \"capacity\"");
    READS("site,capacity,stock\nKiel,9,5\n", CHOSEN("supply=stock"), "+Kiel 5");
    WARNS("site,demand\nKiel,9\n", SUPPLY, "+Kiel 9", "if the sheets are not swapped");
    WARNS("site,qty\nKiel,9\nOslo,n/a\n", SUPPLY, "+Kiel 9", "line 3: the amount is not known");
    WARNS("site,stock,orders\nKiel,NA,\nOslo,NA,1\n", BOTH, "-Oslo 1", "line 2: the amount is not");
    WARNS("site,stock,orders\nKiel,about 9,\nOslo,,1\n", BOTH, "-Oslo 1",
          "\"about 9\" is no number");
    WARNS("site,stock,wanted\nKiel,9,\nOslo,,1\n", BOTH, "+Kiel 9", "if it is the other side");
    READS("site,stock,safety stock\nKiel,9,2\n", BOTH, "+Kiel 9");
    WARNS("id,site,stock\n\xcc\xe8\xf0,Kiel,9\n", BOTH, "+Kiel 9 #Ìèð", "read as Windows-1252");
    refuses("site,stock,cost\nKiel,9,#N/A\nOslo,1,2\n", BOTH,
            "line 2: the cost \"#N/A\" is not known");
    refuses("Kiel,60,2\nOslo,30,3\n", SUPPLY, "\"2\" and \"3\" could both be the amount");
    READS("Kiel,60,2\nOslo,30,3\n", CHOSEN("amount=2,cost=3"), "+Kiel 60 @2, +Oslo 30 @3");
    check(ts_text_of("site\tqty\nKiel\t1,200\n"), SUPPLY, "+Kiel 1200", "line 2: the comma in");
    check(ts_text_of("site;qty\nKiel;1.200\n"), SUPPLY, "+Kiel 1200", "to mark thousands");
    READS("site;qty\nKiel;1,200\n", SUPPLY, "+Kiel 1.2");
    READS(",x\nKiel,4\n", SUPPLY, "+Kiel 4");
}

/* The layouts, but not the contents, are those of sheets in public repositories. */
static void sheets_as_found_in_the_wild(void **state) {
    (void)state;
    READS("Warehouse,Supply\nKiel,107\n", SUPPLY, "+Kiel 107");
    READS("Warehouse,Capacity,Latitude,Longitude,Region_Hub\nKiel,6,54.3,10.1,North Sea Port\n",
          SUPPLY, "+Kiel 6 #North Sea Port");
    WARNS("warehouse_id,country,city,lat,lon,storage_capacity,operating_cost_per_unit_day\n"
          "W1,Norway,Oslo,59.9,10.7,24,13\n",
          SUPPLY, "+Oslo 24 #W1", "\"operating_cost_per_unit_day\" is not used");
    READS("warehouse_id,city,capacity,latitude,longitude\nW1,Ahrensburg,22,53.67,10.23\n",
          AS(TS_SHEET_SUPPLY, .graph = roads), "+(10.23 53.67) 22 #W1");
    READS("warehouse,construction_cost,daily_operating_cost,capacity\nKiel,30000,45,40\n",
          CHOSEN("cost="), "+Kiel 40");
    READS("warehouse,capacity_units,lat,lon\nKiel,30,54.3,10.1\n", SUPPLY, "+Kiel 30");
    READS("warehouse,lat,lon,monthly_capacity\nKiel,54.3,10.1,56\n", SUPPLY, "+Kiel 56");
    READS("Supply_Region;Dmd\nKiel;271,6\n", DEMAND, "-Kiel 271.6");
    WARNS("product_id,port,fortnight,units\nP1,Oslo,1,4\nP2,Oslo,1,3\n", DEMAND, "-Oslo 4, -Oslo 3",
          "\"product_id\" is not used, so all rows count as one good");
    WARNS("week,region_id,demand_pallets\n1,Oslo,95\n2,Oslo,98\n", BOTH, "-Oslo 95, -Oslo 98",
          "\"week\" is not used");
    READS("Attribute;Role;Location;Size;Position;Product;TimeBucketEnd;Type;Value\n"
          "Demand;Retailer;Oslo;;0;plain;6;;28\n",
          BOTH, "-Oslo 28");
    refuses("id,name,x,y\nS0,Kiel,0.2,-0.1\n", SUPPLY, "give every row the amount 1");
    refuses("72.4,89.5,76.3,32.1\n", SUPPLY, "could both be the amount");
}

static void a_bad_sheet_gets_its_line_and_cause(void **state) {
    (void)state;
    refuses("", BOTH, "found no row");
    refuses("site,stock\n", BOTH, "found no row");
    refuses("site,stock\nKiel,0\n", BOTH, "no row has an amount");
    refuses("site,stock\nKiel,1\nOslo,lots\n", BOTH, "line 3: the amount \"lots\" is not");
    refuses("Kiel,lots\nOslo,1\nKöln,2\n", SUPPLY, "line 1: the amount \"lots\" is not");
    refuses("Keil,1\nOslo,1\n,5\n", SUPPLY, "line 3: there is an amount but no place");
    refuses("site,stock\nKiel,1\nOslo,inf\n", SUPPLY, "line 3: the supply is \"inf\"");
    refuses("site,stock\nKiel,1e31\n", SUPPLY, "line 2: the supply 1e31 is beyond");
    refuses("site,stock\nKiel,1\n\"Oslo,2\n", SUPPLY, "line 3: a quote opens");
    refuses("site,stock\nKiel,1,200\nOslo,5\n", SUPPLY, "line 2: the row has 3 fields");
    refuses("PK\x03\x04", SUPPLY, "save the sheet as CSV");
}

static bool count_down(void *context) {
    int *polls = context;
    return *polls == 0 || --*polls == 0;
}

static void the_budget_and_the_stop_hold(void **state) {
    (void)state;
    char *text = repeated("site,stock\n", "Kiel,1\n", 20000, "");
    ts_sheet *sheet = NULL;
    account own = {0};
    for (ts_code code = TS_ERR_MEMORY; code != TS_OK; own.limit += 50000) {
        assert_true(code == TS_ERR_MEMORY && own.held == 0);
        code =
            ts_sheet_parse("", ts_text_of(text), AS(.budget = account_budget(&own)), &sheet, NULL);
    }
    assert_true(own.held > sheet->supply.count * sizeof(ts_sheet_entry) + strlen(text) / 2);
    ts_sheet_free(sheet);
    assert_int_equal(own.held, 0);

    int allowed = 1;
    for (ts_code code = TS_ERR_STOPPED; code != TS_OK; allowed *= 2) {
        int polls = allowed;
        assert_int_equal(code, TS_ERR_STOPPED);
        code = ts_sheet_parse("", ts_text_of(text), AS(.stop = {count_down, &polls}), &sheet, NULL);
    }
    assert_true(allowed > 64);
    ts_sheet_free(sheet);
    assert_int_equal(ts_sheet_parse("", ts_text_of(text), AS(.max_bytes = 1000), &sheet, NULL),
                     TS_ERR_TOO_LARGE);
    free(text);
}

static void every_seed_cut_anywhere_is_read_or_clearly_refused(void **state) {
    (void)state;
    glob_t seeds;
    assert_int_equal(glob("tests/fuzz/seeds/sheet/*", 0, NULL, &seeds), 0);
    for (size_t seed = 0; seed < seeds.gl_pathc; seed++) {
        ts_list file = bytes_of_file(seeds.gl_pathv[seed]);
        for (size_t size = 0; size <= file.count; size++)
            try_sheet(roads, (ts_text){file.items, size});
        free(file.items);
    }
    globfree(&seeds);
}

static void lists_side_by_side_have_their_own_places(void **state) {
    (void)state;
    const char *lists =
        "Works,Supply,Cost,,Customer,Order no,Demand\nKiel,9,2,,Oslo,A1,4\n,,,,Köln,A2,5\n";
    READS(lists, BOTH, "+Kiel 9 @2, -Oslo 4 #A1, -Köln 5 #A2");
    READS("Plant,Supply,Customer,Demand\nKeel,9,Oslo,4\n", BOTH, "+Keel 9, -Oslo 4");
    READS("Site,Stock,Customer,Orders\nOslo,,Acme,4\n", BOTH, "-Oslo 4 #Acme");
    READS(lists, SUPPLY, "+Kiel 9 @2");
    READS(lists, DEMAND, "-Oslo 4 #A1, -Köln 5 #A2");
    READS("Town,Orders,Site,Stock\nOslo,4,Kiel,9\nTotal,4,Köln,1\n", BOTH,
          "+Kiel 9, +Köln 1, -Oslo 4");
    READS("Site,Stock,Town,Orders\nOslo,4,Oslo,9\n", BOTH, "+Oslo 4 #Oslo, -Oslo 9 #Oslo");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(untidy_sheets_give_the_clean_entries),
        cmocka_unit_test(both_sides_come_from_columns_types_or_signs),
        cmocka_unit_test(labels_and_prices_stay_with_their_entries),
        cmocka_unit_test(the_graph_tells_which_columns_name_the_places),
        cmocka_unit_test(doubts_are_said_and_can_be_settled),
        cmocka_unit_test(sheets_as_found_in_the_wild),
        cmocka_unit_test(a_bad_sheet_gets_its_line_and_cause),
        cmocka_unit_test(the_budget_and_the_stop_hold),
        cmocka_unit_test(every_seed_cut_anywhere_is_read_or_clearly_refused),
        cmocka_unit_test(lists_side_by_side_have_their_own_places),
    };
    return cmocka_run_group_tests(tests, open_graphs, close_graphs);
}
