/* What the rows of a table or a list mean: directions, costs and limits, and the doubts about them.
 */
#include "../support/graph_checks.h"

#define ONE_WAY .direction = TS_DIRECTED

/* `warning` is NULL if there must be none. */
static void check(const char *file, const ts_read_options *options, const char *edges,
                  const char *warning) {
    ts_graph *graph = graph_of(file, options);
    assert_edges(graph, edges);
    assert_int_equal(ts_graph_has_assumed_directions(graph), strchr(edges, '?') != NULL);
    assert_warning(graph, warning);
    ts_graph_free(graph);
}

static void check_facts(const char *file, const ts_read_options *options, const char *facts) {
    ts_graph *graph = graph_of(file, options);
    assert_facts(graph, facts);
    ts_graph_free(graph);
}

static void a_column_may_say_which_way_a_row_runs(void **state) {
    (void)state;
    const char *file = "Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,3\nc,d,,4\n";
    check(file, NULL, "a>b 2, b=c 3, c=d 4?", NULL);
    check(file, WITH(ONE_WAY), "a>b 2, b>c 3, c>d 4", NULL);
    check(file, WITH(.direction = TS_UNDIRECTED), "a=b 2, b=c 3, c=d 4", NULL);
    check(file, WITH(.columns = "direction="), "a=b 2?, b=c 3?, c=d 4?", NULL);
    check("u,v,cost,type,oneway\na,b,2,road,yes\nb,c,3,rail,False\nc,d,4,road,-1\n", NULL,
          "a>b 2, b=c 3, c=d inf/4", NULL);
    check("u,v,cost,bidirectional\na,b,2,1\nb,c,3,0\n", NULL, "a=b 2, b>c 3", NULL);
    check("u,v,cost,strict\na,b,2,1\nb,c,3,0\n", WITH(.columns = "direction=strict"),
          "a>b 2, b=c 3", NULL);
    check("u,v,cost,type\na,b,2,1\n", NULL, "a=b 2?", NULL);
    check("u,v,cost,direction\na,b,2,1\n", NULL, "a=b 2?",
          "column_unused: the column \"direction\" is not used where it says \"1\"");
    check("u,v,cost,oneway\na,b,2,T\n", NULL, "a=b 2?", "column_unused");
    check("u,v,cost,flow_dir\na,b,2,1\n", NULL, "a=b 2?", "column_unused: the column \"flow_dir\"");
    check("u,v,cost,flow_dir\na,b,2,1\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("u,v,cost,reverse_cost,oneway\na,b,2,9,yes\n", NULL, "a=b 2/9", NULL);
    check("% sym\n1 2 3\n", NULL, "1=2 3", NULL);
}

static void a_pair_listed_both_ways_on_other_terms_is_two_lanes(void **state) {
    (void)state;
    const char *file = "u,v,cost\na,b,2\nb,c,5\nc,d,1\nb,a,3\nc,b,5\nd,d,1\n";
    check(file, NULL, "a>b 2, b=c 5, c=d 1?, b>a 3, c=b 5, d=d 1", NULL);
    check(file, WITH(.direction = TS_UNDIRECTED), "a=b 2, b=c 5, c=d 1, b=a 3, c=b 5, d=d 1", NULL);
    check("u,v,cost\na,b,2\na,b,7\nb,a,2\nb,a,9\n", NULL, "a>b 2, a>b 7, b>a 2, b>a 9", NULL);
    check("u,v,cost\na,b,2\nb,a,NA\n", NULL, "a>b 2, b>a inf", "1 row has no cost");
    check("u,v,cost,capacity\na,b,2,5\nb,a,2,5\n", NULL, "a>b 2 max 5, b>a 2 max 5", NULL);
    check("u,v,cost,oneway\na,b,2,False\nb,a,3,False\nb,c,1,False\n", NULL, "a>b 2, b>a 3, b=c 1",
          NULL);
    check("u,v,cost,type\na,b,2,Undirected\nb,a,3,Undirected\n", NULL, "a=b 2, b=a 3", NULL);
    check("30 4 1\n4 30 2\n4 9 2\n", NULL, "30>4 1, 4>30 2, 4=9 2?", NULL);
}

static void only_a_one_way_lane_may_pay(void **state) {
    (void)state;
    check("u,v,cost\na,b,-2\n", WITH(ONE_WAY), "a>b -2", NULL);
    check("u,v,cost\na,b,-2\nb,a,5\nc,c,-1\n", NULL, "a>b -2, b>a 5, c>c -1", NULL);
    check("u,v,cost,directed\na,b,-2,true\n", NULL, "a>b -2", NULL);
    check("u,v,cost,reverse_cost\na,b,-2,3\n", WITH(ONE_WAY), "a=b inf/3", NULL);
    assert_refuses(
        "u,v,cost\na,b,-2\nb,a,5\nb,c,-1\nc,d,1\n", NULL,
        "line 4: the cost -1 is negative, which only a one-way edge's may be; give --directed");
    assert_refuses("u,v,cost,directed\na,b,-2,false\n", NULL, "line 2: the cost -2 is negative");
}

static void limits_come_from_their_columns(void **state) {
    (void)state;
    const char *file =
        "u,v,cost,Capacity (t),lower_bound\na,b,1,5,2\nb,c,1,,\nc,d,1,inf,1\nd,e,1,0,0\n";
    check(file, WITH(ONE_WAY), "a>b 1 min 2 max 5, b>c 1, c>d 1 min 1, d>e 1 max 0", NULL);
    check(file, NULL, "a=b 1 min 2 max 5 back 5?, b=c 1?, c=d 1 min 1?, d=e 1 max 0 back 0?", NULL);
    check(file, WITH(ONE_WAY, .ignore_capacities = true), "a>b 1, b>c 1, c>d 1, d>e 1",
          "loading: capacities and lower bounds are ignored");
    check("u,v,cost,capacity\na,b,1,high\n", WITH(ONE_WAY, .ignore_capacities = true), "a>b 1",
          "ignored");
    check("u,v,cost,capacity,reverse_capacity\na,b,1,5,3\nb,c,1,5,\nc,d,1,5,-1\n", NULL,
          "a=b 1 max 5 back 3, b=c 1 max 5?, c=d 1 max 5 back 0", NULL);
    check("u,v,cost,reverse_cost,capacity,reverse_capacity\na,b,-1,1,-1,8\n", NULL,
          "a=b inf/1 back 8", NULL);
    check("u,v,cost,capacity\na,b,2.5,\"1,200\"\n", WITH(ONE_WAY), "a>b 2.5 max 1200", NULL);
    check("a b 4 9 1\n", WITH(ONE_WAY, .columns = "cost=3,capacity=4,minimum=5"),
          "a>b 4 min 1 max 9", NULL);
    check(
        "a b {'name': 'x, }', 'at': (1, 2), 'capacity': np.int64(4), 'weight': np.float64(1.5)}\n",
        WITH(ONE_WAY), "a>b 1.5 max 4", NULL);
    assert_refuses("a b 4\n", WITH(.columns = "capacity=3"), "field 3 is the cost");
    assert_refuses("u,v,cost,capacity\na,b,1,-2\n", NULL, "line 2: the capacity -2 is negative");
    assert_refuses("u,v,cost,capacity,minimum\na,b,1,2,3\n", NULL,
                   "line 2: the minimum 3 is above");
    assert_refuses("u,v,cost,minimum\na,b,1,0\na,c,,3\n", NULL,
                   "line 3: the minimum 3 is on a closed edge");
}

static void an_unused_limit_is_named_until_an_option_settles_it(void **state) {
    (void)state;
    const char *file =
        "u,v,cost,Max boxes a day,min_qty,maxspeed,transit_min,limit\na,b,2,5,0,50,9,\n";
    check(file, WITH(ONE_WAY), "a>b 2", "column_unused: the column \"Max boxes a day\"");
    check(file, WITH(ONE_WAY, .columns = "capacity=Max boxes a day"), "a>b 2 max 5", NULL);
    check(file, WITH(ONE_WAY, .columns = "capacity="), "a>b 2", NULL);
    check(file, WITH(ONE_WAY, .ignore_capacities = true), "a>b 2", NULL);
    check("u,v,cost,MinQty\na,b,2,0\nb,c,2,3\n", WITH(ONE_WAY), "a>b 2, b>c 2",
          "--columns minimum=MinQty");
    check("u,v,cost,upper_bound,max_flow\na,b,2,3,4\n", WITH(ONE_WAY), "a>b 2",
          "\"max_flow\" is not used");
    check("u,v,km,return_km\na,b,2,3\n", NULL, "a=b 2?", "--columns reverse_cost=return_km");
    check("a b {'weight': 2, 'max_load': 3}\n", WITH(ONE_WAY), "a>b 2", "\"max_load\" is not used");
}

static void another_column_that_could_be_the_cost_is_named(void **state) {
    (void)state;
    const char *file = "u,v,miles,hours,Freight ($)\na,b,70,2,8\n";
    check(file, WITH(ONE_WAY), "a>b 70",
          "cost_column_guessed: the cost is \"miles\", but \"Freight ($)\" could be meant");
    check(file, WITH(ONE_WAY, .columns = "cost=miles"), "a>b 70", NULL);
    check("u,v,weight,year,trips\na,b,1,2020,7\nb,c,1.0,2021,9\n", WITH(ONE_WAY), "a>b 1, b>c 1",
          "which is 1 throughout, but \"trips\"");
    check("u,v,weight,trips\na,b,1,7\nb,c,2,9\n", WITH(ONE_WAY), "a>b 1, b>c 2", NULL);
    check("u,v,cost,distance,time,fixed_cost\na,b,2,3,4,5\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("u,v,weight,km,price_class\na,b,2,2,low\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("init_node,term_node,length,toll\na,b,2,0\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("u,v,distance,unit_cost\na,b,9,2\n", WITH(ONE_WAY), "a>b 2",
          "\"distance\" could be meant");
    check("a b {'weight': 1, 'km': 30}\n", WITH(ONE_WAY), "a>b 1", "\"km\" could be meant");
    check("a b {'weight': 1, 'km': 30}\n", WITH(ONE_WAY, .columns = "cost=km"), "a>b 30", NULL);
    assert_refuses("u,v,road_cost,rail_cost\na,b,1,2\n", NULL,
                   "both \"road_cost\" and \"rail_cost\"");
    assert_refuses("u,v,profit_usd\na,b,1\n", NULL, "no column is known to be the cost");
    assert_refuses("u,v,cost_per_km\na,b,1\n", NULL, "no column is known to be the cost");
}

static void the_way_back_is_in_the_unit_of_the_chosen_cost(void **state) {
    (void)state;
    const char *file = "u,v,cost,reverse_cost,cost_s,reverse_cost_s,length_m\n"
                       "a,b,0.1,0.1,60,70,900\nb,c,0.2,-0.2,80,-80,500\nc,d,-1,0.3,20,30,400\n";
    check(file, WITH(.columns = "cost=cost_s"), "a=b 60/70, b>c 80, c=d inf/30", NULL);
    check(file, WITH(.columns = "cost=length_m"), "a=b 900, b>c 500, c=d inf/400", NULL);
    check(file, WITH(.columns = "cost="), "a=b 1, b>c 1, c=d inf/1", "every edge costs 1");
    check(file, WITH(.columns = "cost=cost"), "a=b 0.1, b>c 0.2, c=d inf/0.3", NULL);
    check("u,v,km,reverse_cost\na,b,4,5\n", WITH(.columns = "cost=km"), "a=b 4/5", NULL);
}

static void gaps_and_totals_are_counted(void **state) {
    (void)state;
    check("u,v,cost\na,b,\na,c,-\na,d,2\na,e,NA\na,f,inf\n", WITH(ONE_WAY),
          "a>b inf, a>c inf, a>d 2, a>e inf, a>f inf",
          "loading: 4 rows have no cost, which means no lane; the first is in line 2");
    check("u,v,cost\na,b,2\nb,c,3\n,,5\nTotal,5\n", WITH(ONE_WAY), "a>b 2, b>c 3",
          "2 rows of totals");
    assert_refuses("u,v,cost\na,b,2\nb,c,3\n,,4\n", NULL, "line 4: the source is missing");
    check("u,v,cost,rcost\na,b,2,\n", NULL, "a>b 2", "1 row has no reverse cost");
    check("u,v,cost\na,b,\"$1,200\"\na Total,,\"$1,200\"\nTotal,b,$3\n,Grand total,\"$1,203\"\n",
          WITH(ONE_WAY), "a>b 1200, Total>b 3",
          "2 rows of totals are left out; the first is in line 3");
    assert_refuses("u,v,cost\na,b,\nb,c,NA\n", NULL,
                   "line 2: the cost is missing, here and in every");
}

static void what_was_taken_is_recorded(void **state) {
    (void)state;
    check_facts("From,To,Distance (km),cap\na,b,1,2\n", NULL,
                "format: csv, direction: undirected (assumed), source=From, target=To, "
                "cost=Distance (km), capacity=cap, cost_unit: km, ids: exact");
    check_facts("u;v;Pre\xeds\na;b;1 \x80\n", WITH(ONE_WAY, .columns = "cost=3"),
                "cost=Preís, cost_unit: €, direction: directed");
    check_facts("a,b,7\n", WITH(.columns = "source=2,target=1,cost=3"),
                "source=2, target=1, cost=3");
    check_facts("u,v,cost,oneway\na,b,1,1\nb,c,1,0\n", NULL, "direction=oneway, direction: mixed");
}

/* Each is laid out as a table in some public repository is. */
static void tables_from_the_field_are_read(void **state) {
    (void)state;
    static const char *const tables[][3] = {
        {"origin,dest,arc_type,mode,distance_km,cost_per_crate,time_h,co2_kg\nA,B,x,van,3.5,0.021,"
         "0.6,0.013\n",
         "A>B 3.5", "\"cost_per_crate\" could be meant"},
        {"Start,End,Cost,LowerBound,UpperBound\nWell,Tank,0,2,90\n", "Well>Tank 0 min 2 max 90",
         NULL},
        {"Start,End,Cost,Capacity,Length,Free_Flow_Speed\nP,Q,20,6,0.5,40", "P>Q 20 max 6", NULL},
        {"origin,dest,mode,trip_cap,batch,trans_cost,max_trips\nK1,G1,RAIL,80,9,0.40,70\n\n",
         "K1>G1 0.4", "\"trip_cap\" is not used"},
        {"starting_node_i,ending_node_j,lead_time_ij,group\ncut,sew,3,shirt\n", "cut>sew 3", NULL},
        {"i,j,capacity\n0,1,70\n1,0,64\n", "0>1 1 max 70, 1>0 1 max 64", "every edge costs 1"},
        {"from_warehouse,to_region,distance_km,cost_per_unit\nGent DC,Namur,120,7.50\n",
         "Gent DC>Namur 7.5", "\"distance_km\" could be meant"},
        {"factory_id,hub_id,cost_per_unit_usd,transit_days\nF1,H1,6.25,4\n", "F1>H1 6.25", NULL},
        {"Warehouse_ID,Facility_ID,Distance_km,Cost\nW,LAB,0.4,3.9\n", "W>LAB 3.9", NULL},
        {"warehouse_id,demand_zone_id,distance_km,transport_cost\nW1,Z1,410.5,99.2\n",
         "W1>Z1 410.5", "\"transport_cost\" could be meant"},
        {"Facility,Zone,Unit_Cost,CO2_per_unit\nP1,Z1,12,0.204\n", "P1>Z1 12", NULL},
        {"lane_id,origin,destination,flow_type,mode,lead_days,distance_km\nX-Y,X,Y,own,air,1,"
         "300\nX-Y,X,Y,own,sea,6,410\n",
         "X>Y 300, X>Y 410", "\"X-Y\" comes again"},
        {"lane_id,origin_city,origin_state,dest_city,dest_state,distance_km,lane_type\nL1,Graz,ST,"
         "Linz,OO,220,long\n",
         "Graz>Linz 220", NULL},
        {"origin_loc_id,dest_loc_id,cost_per_unit,transit_days\n1,2,3.75,2\n2,3,1.5,1\n",
         "1>2 3.75, 2>3 1.5", NULL},
        {"plant,market,cost\nporto,braga,1.5\n", "porto>braga 1.5", NULL},
        {"lane_id,origin_zip,origin_city,dest_zip,dest_city,distance_miles,rate_per_cwt\nL1,01103,"
         "Springfield,12207,Albany,86,21.4\n",
         "Springfield>Albany 21.4", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        check(tables[i][0], WITH(ONE_WAY), tables[i][1], tables[i][2]);
    assert_refuses("Start,End,ArcData\nA,B,2\n", NULL, "as in --columns cost=ArcData");
    assert_refuses("Oman,Strait\nStrait,Cape\n", NULL, "--columns source=1,target=2");
    assert_refuses("i,j,allowed\nC,M,1\n", NULL, "--columns source=A,target=B");
}

static void ends_are_guessed_only_where_the_names_are_plain(void **state) {
    (void)state;
    check("i\tj\tcost\n1\t2\t3\n", WITH(ONE_WAY), "1>2 3", NULL);
    check("Source: ERP,Destination: all,Cost in EUR\nu,v,cost\na,b,1\n", WITH(ONE_WAY), "a>b 1",
          "above the header");
    check("customer,plant,cost\nShop,Mill,2\n", WITH(ONE_WAY), "Mill>Shop 2", NULL);
    check("plant,market,cost\n1,1,2\n1,2,3\n", WITH(ONE_WAY), "1>1 2, 1>2 3",
          "similar_ids: \"1\" is both a plant and a market");
    check("plant,market,cost\n1,1,2\n", WITH(ONE_WAY, .columns = "source=plant,target=market"),
          "1>1 2", NULL);
    check("From Graz,to Linz,\nu,v,cost\na,b,1\n", WITH(ONE_WAY), "a>b 1", "above the header");
    assert_refuses("plant,depot,shop,cost\na,b,c,1\n", NULL, "found no header");
    assert_refuses("from_city,from_site,to_city,cost\na,b,c,1\n", NULL, "could be the source");
}

static void any_two_names_before_the_cost_are_the_ends(void **state) {
    (void)state;
    check("Von;Nach;Kosten\na;b;2\n", WITH(ONE_WAY), "a>b 2", "from \"Von\" to \"Nach\"");
    check("city1,city2,distance,capacity\na,b,2,5\n", WITH(ONE_WAY), "a>b 2 max 5", "city1");
    check("Factory,Distribution Center,Rate\na,b,2\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("Plant,Customer,Shipping cost\na,b,2\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("from,to,customer,distance_miles\na,b,1007,2\n", WITH(ONE_WAY), "a>b 2", NULL);
    check("Plant,Panama,Costa Rica\na,2,3\n", NULL, "a>Panama 2, a>Costa Rica 3", NULL);
    assert_reads("ACME,May,Price\nu,v\na,b\n", WITH(ONE_WAY), "a>b 1");
    assert_refuses("one,other,cost,third\na,b,2,c\n", NULL, "found no header");
    check("v\tu\t2\n", WITH(ONE_WAY), "v>u 2", NULL);
    check("u\tv\nw\tx\n", WITH(ONE_WAY), "u>v 1, w>x 1", "every edge costs 1");
}

static void notes_and_a_second_header_are_no_lanes(void **state) {
    (void)state;
    check("u,v,cost\na,b,2\nu,v,cost\nu,v,3\n", WITH(ONE_WAY), "a>b 2, u>v 3", NULL);
    check("u,v,cost\na,b,2\nSource: the May tariff,,\n(1 row)\n", WITH(ONE_WAY), "a>b 2",
          "2 rows of notes");
    check("u,v,cost\na,b,2\nTotal (1 lane),,2\n", WITH(ONE_WAY), "a>b 2", "1 row of totals");
    assert_refuses("u,v,cost\na,b,2\nDepot 7", NULL, "the target is missing");
    check("u,v,cost,Lane type\na,b,2,One way\nb,c,3,Two way\n", NULL, "a>b 2, b=c 3", NULL);
    check("u,v,cost,Kind,Type\na,b,2,road,Directed\n", NULL, "a>b 2", NULL);
    check("u,v,cost,oneway\na,b,2,t\nb,c,3,f\n", NULL, "a>b 2, b=c 3", NULL);
}

static void a_column_that_is_only_named_like_a_limit_is_left(void **state) {
    (void)state;
    const char *text = "u,v,cost,capacity\na,b,2,\nb,c,3,high\nc,d,4,7\n";
    check(text, WITH(ONE_WAY), "a>b 2, b>c 3, c>d 4",
          "column_unused: the column \"capacity\" is not used since it has text, as \"high\" in "
          "line 3");
    check(text, WITH(ONE_WAY, .columns = "capacity="), "a>b 2, b>c 3, c>d 4", NULL);
    assert_refuses(text, WITH(.columns = "capacity=capacity"), "\"high\" is not a finite number");
    assert_refuses("u,v,cost,capacity\na,b,2,7\nb,c,3,1O\n", NULL,
                   "\"1O\" is not a finite number; --columns capacity= leaves");
    check("u,v,cost,capacity\na,b,2,-1\nb,c,3,5\nc,d,4,-1\n", WITH(ONE_WAY),
          "a>b 2, b>c 3 max 5, c>d 4", "not used where it is negative");
    check("u,v,cost,lower_bound\na,b,2,-4\n", WITH(ONE_WAY), "a>b 2", "column_unused");
    check("a b {'weight': 2, 'cap': 'round'}\n", WITH(ONE_WAY), "a>b 2", "column_unused");
    check("<graphml><key id='cost' for='edge'/><key id='demand' for='node'/><graph "
          "edgedefault='directed'>"
          "<node id='a'><data key='demand'>low</data></node><node id='b'/>"
          "<edge source='a' target='b'><data key='cost'>2</data></edge></graph></graphml>",
          NULL, "a>b 2", "column_unused: the column \"demand\"");
    check("u,v,cost,capacity\na,b,2,\"1,200\"\n", WITH(ONE_WAY), "a>b 2 max 1200", "thousands");
    assert_refuses("u,v,cost,capacity\na,b,2,\"1,200\"\nb,c,\"2,5\",\n", NULL, "is ambiguous");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_column_may_say_which_way_a_row_runs),
        cmocka_unit_test(a_pair_listed_both_ways_on_other_terms_is_two_lanes),
        cmocka_unit_test(only_a_one_way_lane_may_pay),
        cmocka_unit_test(limits_come_from_their_columns),
        cmocka_unit_test(an_unused_limit_is_named_until_an_option_settles_it),
        cmocka_unit_test(another_column_that_could_be_the_cost_is_named),
        cmocka_unit_test(the_way_back_is_in_the_unit_of_the_chosen_cost),
        cmocka_unit_test(gaps_and_totals_are_counted),
        cmocka_unit_test(what_was_taken_is_recorded),
        cmocka_unit_test(tables_from_the_field_are_read),
        cmocka_unit_test(ends_are_guessed_only_where_the_names_are_plain),
        cmocka_unit_test(any_two_names_before_the_cost_are_the_ends),
        cmocka_unit_test(notes_and_a_second_header_are_no_lanes),
        cmocka_unit_test(a_column_that_is_only_named_like_a_limit_is_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
