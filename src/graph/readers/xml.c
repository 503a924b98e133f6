#include "graph/readers/xml.h"

#include <expat.h>
#include <stdlib.h>

/* Expat 2.9 brought these, and deprecated the narrower ones that older releases have. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#define XML_GetCurrentByteIndex64 XML_GetCurrentByteIndex
#endif

enum {
    DEEPEST = 100,
    LONGEST_PIECE = 16 << 20,
};

typedef struct parse {
    ts_input *input;
    const ts_xml_reader *reader;
    XML_Parser parser;
    ts_code code;
    unsigned depth;
    ts_list text;
} parse;

bool ts_xml_mentions(ts_text start, const char *tag) {
    return ts_text_starts(ts_trim(start), "<") &&
           memmem(start.bytes, start.length, tag, strlen(tag));
}

ts_text ts_xml_attribute(const ts_element *element, const char *name) {
    for (const char **pair = element->attributes; pair && *pair; pair += 2)
        if (strcmp(pair[0], name) == 0)
            return ts_text_of(pair[1]);
    return ts_text_of("");
}

static const char *local_name(const char *name) {
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

static void note_line(const parse *state) {
    state->input->line = XML_GetCurrentLineNumber64(state->parser);
}

static void settle(parse *state, ts_code code) {
    state->code = code;
    if (code != TS_OK)
        XML_StopParser(state->parser, XML_FALSE);
}

static ts_code open_element(const parse *state, const ts_element *element) {
    if (element->depth == 0 && !ts_xml_is(element, state->reader->root))
        return TS_BAD_FILE(state->input, "expected <%s>, not <%s>", state->reader->root,
                           ts_show(ts_text_of(element->name)).text);
    if (element->depth == DEEPEST)
        return TS_BAD_FILE(state->input, "elements are nested more than %d deep", DEEPEST);
    return state->reader->open(state->reader->context, element);
}

static ts_text take_text(parse *state) {
    ts_text text = {state->text.count ? state->text.items : "", state->text.count};
    state->text.count = 0;
    return text;
}

/* Expat may make a few more calls after it was stopped. */
static void on_open(void *context, const char *name, const char **attributes) {
    parse *state = context;
    if (state->code != TS_OK)
        return;
    note_line(state);
    ts_element element = {local_name(name), state->depth++, attributes, take_text(state)};
    settle(state, open_element(state, &element));
}

static void on_close(void *context, const char *name) {
    parse *state = context;
    if (state->code != TS_OK)
        return;
    ts_element element = {local_name(name), --state->depth, NULL, take_text(state)};
    settle(state, state->reader->close(state->reader->context, &element));
}

static ts_code too_long(const parse *state) {
    note_line(state);
    return TS_REFUSE(state->input, TS_ERR_TOO_LARGE, "a tag or a text is longer than %d MiB",
                     LONGEST_PIECE >> 20);
}

static void on_text(void *context, const char *text, int length) {
    parse *state = context;
    if (state->code != TS_OK)
        return;
    if (state->text.count > LONGEST_PIECE)
        settle(state, too_long(state));
    else if (!ts_list_append(&state->text, text, (size_t)length, 1))
        settle(state, TS_NO_MEMORY(state->input));
}

/* Entities can unpack without end, and no graph needs them. */
static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_declarations) {
    (void)name, (void)system_id, (void)public_id;
    parse *state = context;
    note_line(state);
    if (has_declarations)
        settle(state, TS_BAD_FILE(state->input, "declarations in a DOCTYPE are not supported"));
}

static int on_encoding(void *context, const char *name, XML_Encoding *encoding) {
    (void)context;
    for (int byte = 0; byte < 256; byte++)
        encoding->map[byte] = (int)ts_windows_1252((unsigned char)byte);
    return ts_text_among(ts_text_of(name), "windows-1252 cp1252 latin1 latin-1");
}

static ts_code feed(parse *state, ts_text block, bool last) {
    if (XML_Parse(state->parser, block.bytes, (int)block.length, last) == XML_STATUS_OK)
        return TS_OK;
    TS_TRY(state->code);
    enum XML_Error error = XML_GetErrorCode(state->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return TS_NO_MEMORY(state->input);
    note_line(state);
    const char *hint = last ? "; is the file cut short?" : "";
    if (error == XML_ERROR_INVALID_TOKEN)
        hint = "; look for a bare & or <, or for text that is not UTF-8 or the declared encoding";
    return TS_BAD_FILE(state->input, "bad XML: %s%s", XML_ErrorString(error), hint);
}

static ts_code run(parse *state) {
    XML_SetUserData(state->parser, state);
    XML_SetElementHandler(state->parser, on_open, on_close);
    XML_SetCharacterDataHandler(state->parser, on_text);
    XML_SetStartDoctypeDeclHandler(state->parser, on_doctype);
    XML_SetUnknownEncodingHandler(state->parser, on_encoding, NULL);
    int64_t fed = 0, parsed = 0;
    for (ts_text block; ts_input_block(state->input, &block);) {
        TS_TRY(feed(state, block, false));
        fed += (int64_t)block.length;
        int64_t position = XML_GetCurrentByteIndex64(state->parser);
        parsed = position > parsed ? position : parsed;
        if (fed - parsed > LONGEST_PIECE)
            return too_long(state);
    }
    TS_TRY(state->input->code);
    return feed(state, ts_text_of(""), true);
}

ts_code ts_xml_parse(ts_input *input, const ts_xml_reader *reader) {
    /* Named here so that whoever watches this library's allocations sees Expat's too. */
    static const XML_Memory_Handling_Suite memory = {malloc, realloc, free};
    /* The input has already converted wide text, whatever the declaration says. */
    const char *encoding = input->unit_bytes > 1 ? "UTF-8" : NULL;
    parse state = {input, reader, .parser = XML_ParserCreate_MM(encoding, &memory, NULL)};
    if (!state.parser)
        return TS_NO_MEMORY(input);
    ts_code code = run(&state);
    XML_ParserFree(state.parser);
    free(state.text.items);
    return code;
}
