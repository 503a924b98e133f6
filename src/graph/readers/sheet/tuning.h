/* The numbers in the reader of sheets that were chosen, and why. */
#ifndef TS_GRAPH_READERS_SHEET_TUNING_H
#define TS_GRAPH_READERS_SHEET_TUNING_H

/* Enough for a column a day for two years. Each is weighed for every role. */
#define TS_SHEET_MOST_COLUMNS 1000
/* A sheet with its places across the top has a row each for amounts, prices and little else. */
#define TS_SHEET_MOST_ROWS_ACROSS 8
/* Two unnamed numbers are a position if they lie this near the graph: a long drive, but far less
 * than swapping them or reading amounts as degrees gives. */
#define TS_SHEET_NEAR_METRES 100e3
/* So many cells more than half may be no word for a type before a column is given up as one. */
#define TS_SHEET_TYPE_PATIENCE 8
/* Three accented letters in a row, in UTF-8. */
#define TS_SHEET_ACCENT_RUN_BYTES 6
/* More warnings than a screenful would bury each other. */
#define TS_SHEET_MOST_WARNINGS 12
/* A total typed under amounts with decimals may be rounded. */
#define TS_SHEET_TOTAL_TOLERANCE 1e-6

#endif
