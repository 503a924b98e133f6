#include "graph/foreign.h"

#define BYTES(literal)                                                                             \
    { (literal), sizeof(literal) - 1 }
#define BY_NETWORKX(reader)                                                                        \
    "convert it to GraphML, as with NetworkX's write_graphml(" reader "(FILE), \"graph.graphml\")"
#define BY_GDAL "write its lanes as CSV with source, target and cost, as with ogr2ogr -f CSV"

/* A file is of this format if `magic` stands at `offset`, and `sign` anywhere in its first block.
 */
typedef struct signature {
    ts_text magic;
    size_t offset;
    const char *sign, *advice;
} signature;

static const signature binaries[] = {
    {BYTES("\xfd\x37zXZ"), 0, "", "is packed with xz; unpack it with unxz, or use gzip"},
    {BYTES("1AY&SY"), 4, "BZh", "is packed with bzip2; unpack it with bunzip2, or use gzip"},
    {BYTES("\x28\xb5\x2f\xfd"), 0, "", "is packed with zstd; unpack it with unzstd, or use gzip"},
    {BYTES("\x04\x22\x4d\x18"), 0, "", "is packed with lz4; unpack it with unlz4, or use gzip"},
    {BYTES("\x1f\x8b"), 0, "", "is packed with gzip twice; unpack it once"},
    {BYTES("7z\xbc\xaf"), 0, "", "is a 7-Zip archive; unpack it with 7z x"},
    {BYTES("Rar!\x1a"), 0, "", "is a RAR archive; unpack it with unrar x"},
    {BYTES("ustar\0"), 257, "", "is a tar archive; unpack it with tar xf"},
    {BYTES("ustar  \0"), 257, "", "is a tar archive; unpack it with tar xf"},
    {BYTES("PK\x03\x04"), 0, "xl/worksheets/",
     "is an Excel workbook (.xlsx); save the sheet as CSV"},
    {BYTES("PK\x03\x04"), 0, "opendocument.spreadsheet",
     "is an OpenDocument workbook (.ods); save the sheet as CSV"},
    {BYTES("PK\x03\x04"), 0, "",
     "is a zip archive or a workbook; unpack it with unzip, or save the sheet as CSV"},
    {BYTES("\xd0\xcf\x11\xe0"), 0, "", "is an Excel workbook (.xls); save the sheet as CSV"},
    {BYTES("PAR1\x15"), 0, "",
     "is a Parquet table; write it as CSV, as with pandas' read_parquet(FILE).to_csv"},
    {BYTES("ARROW1\0"), 0, "",
     "is an Arrow or Feather table; write it as CSV, as with pandas' read_feather(FILE).to_csv"},
    {BYTES("\x93NUMPY"), 0, "",
     "is a NumPy array; write it as CSV with numpy.savetxt, for --format matrix"},
    {BYTES("\x80\x04\x95"), 0, "",
     "is a Python pickle; load it in Python, and write CSV or GraphML"},
    {BYTES("\x80\x05\x95"), 0, "",
     "is a Python pickle; load it in Python, and write CSV or GraphML"},
    {BYTES("MATLAB "), 0, "MAT-file",
     "is a MATLAB file; write its matrix as CSV, with writematrix"},
    {BYTES("\x89HDF"), 0, "", "is an HDF5 file; write its table or matrix as CSV"},
    {BYTES("\0\0\x27\x0a"), 0, "", "is a shapefile; " BY_GDAL},
    {BYTES("SQLite format 3\0"), 0, "", "is an SQLite database or a GeoPackage; " BY_GDAL},
    {BYTES("\xff\xe0\x04o5m2"), 0, "", "is an o5m map; convert it with osmium cat -o map.osm.pbf"},
    {BYTES("%PDF-"), 0, "", "is a PDF; copy its table into a spreadsheet, and save that as CSV"},
    {BYTES("version https://git-lfs"), 0, "", "is a Git LFS pointer; fetch the file it stands for"},
};

/* Their magic begins the first line that is no comment. */
static const signature texts[] = {
    {BYTES("<!DOCTYPE html"), 0, "", "is a web page; did its download fail?"},
    {BYTES("<html"), 0, "", "is a web page; did its download fail?"},
    {BYTES("<"), 0, "<gexf", "is GEXF; " BY_NETWORKX("read_gexf")},
    {BYTES("<"), 0, "<kml", "is KML; " BY_GDAL},
    {BYTES("<"), 0, "<Workbook", "is a workbook in XML; save the sheet as CSV"},
    {BYTES("graph ["), 0, "node", "is GML; " BY_NETWORKX("read_gml")},
    {BYTES("graph"), 0, "graph\n[", "is GML; " BY_NETWORKX("read_gml")},
    {BYTES("graph"), 0, "graph\r\n[", "is GML; " BY_NETWORKX("read_gml")},
    {BYTES("Creator \""), 0, "graph", "is GML; " BY_NETWORKX("read_gml")},
    {BYTES("*Vertices "), 0, "", "is a Pajek network; " BY_NETWORKX("read_pajek")},
    {BYTES("*Network "), 0, "\n*", "is a Pajek network; " BY_NETWORKX("read_pajek")},
    {BYTES("digraph"), 0, "->", "is Graphviz's DOT; " BY_NETWORKX("nx_pydot.read_dot")},
    {BYTES("strict "), 0, "graph ", "is Graphviz's DOT; " BY_NETWORKX("nx_pydot.read_dot")},
    {BYTES("graph "), 0, " -- ", "is Graphviz's DOT; " BY_NETWORKX("nx_pydot.read_dot")},
    {BYTES("NAME"), 0, "EDGE_WEIGHT_TYPE",
     "is a TSPLIB problem; write its distances as a CSV matrix"},
    {BYTES("<NUMBER OF "), 0, "<END OF METADATA>",
     "is a TNTP network; keep its table of links, and name the columns with --columns"},
    {BYTES("@nodes"), 0, "", "is LEMON's LGF; write it as DIMACS, or its arcs as CSV"},
    {BYTES("{"), 0, "\"FeatureCollection\"", "is GeoJSON; " BY_GDAL},
    {BYTES("{"), 0, "\":",
     "is JSON; a graph comes before the request, and one in JSON goes into the request's "
     "\"network\""},
    {BYTES("["), 0,
     "\":", "is JSON; write its lanes as CSV, or put them into the request's \"network\""},
};

static bool has_sign(ts_text start, const signature *format) {
    return memmem(start.bytes, start.length, format->sign, strlen(format->sign)) != NULL;
}

ts_code ts_refuse_foreign_binary(const ts_input *input) {
    ts_text start = ts_input_peek(input);
    for (const signature *format = binaries; format < binaries + sizeof binaries / sizeof *format;
         format++)
        if (start.length >= format->offset + format->magic.length &&
            memcmp(start.bytes + format->offset, format->magic.bytes, format->magic.length) == 0 &&
            has_sign(start, format))
            return TS_BAD_FILE(input, "the file %s", format->advice);
    return TS_OK;
}

ts_code ts_refuse_foreign_text(const ts_input *input) {
    ts_text start = ts_input_peek(input), line = {"", 0};
    for (ts_text rest = start; rest.length && (!line.length || strchr("#%/", line.bytes[0]));)
        line = ts_trim(ts_next_part(&rest, "\r\n"));
    for (const signature *format = texts; format < texts + sizeof texts / sizeof *format; format++)
        if (ts_text_starts(line, format->magic.bytes) && has_sign(start, format))
            return TS_BAD_FILE(input, "the file %s", format->advice);
    return TS_OK;
}
