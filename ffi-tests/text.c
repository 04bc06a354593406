// The reader through the C API: variables, tables of points, and refusals with their place.
#include "check.h"

static void check_description(pm_string *description, const char *expected) {
    CHECK(strcmp(pm_string_data(description), expected) == 0);
    pm_string_free(description);
}

static void variables(void) {
    pm_string *text = NULL;
    CHECK_OK(pm_text_curve_variables(101, "b^2 = a^3 + 1", PM_NUL_TERMINATED, NULL, &text));
    check_description(text, "(x : y : z) = (a : b : 1)");
    CHECK_OK(pm_text_map_variables(0, "(0.5p : q : r)", PM_NUL_TERMINATED, "r,p,q", &text));
    check_description(text, "(s : t : u) = (r : p : q)");

    text = NULL;
    CHECK_FAILS(pm_text_curve_variables(0, "x +\n* y", 7, NULL, &text), PM_SYNTAX, "line 2, column 1");
    CHECK_FAILS(pm_text_curve_variables(91, "x", 1, NULL, &text), PM_INVALID_MODULUS, "composite");
    CHECK_FAILS(pm_text_map_variables(0, NULL, 1, NULL, &text), PM_NULL_POINTER, "text");
    CHECK_FAILS(pm_text_map_variables(0, "s,t,u", 5, NULL, NULL), PM_NULL_POINTER, "description");
    CHECK(text == NULL);
}

static void wide_text(void) {
    const char utf16[] = {'x', 0, '\xb2', 0, '+', 0, 'y', 0, 'z', 0};
    pm_curve *curve = NULL;
    pm_string *text = NULL;
    CHECK_OK(pm_curve_parse(101, utf16, sizeof utf16, NULL, &curve));
    CHECK_OK(pm_curve_print(curve, &text));
    check_description(text, "x^2+y*z");
    pm_curve_free(curve);
}

static void tables(void) {
    const char *csv = "Cup\nY;X;piece;nx;ny\n1,5;2;rim;0;1\n3;4;foot;1;0\n";
    const double positions[] = {2, 1.5, 4, 3}, normals[] = {0, 1, 1, 0};
    const uint32_t pieces[] = {0, 1};
    pm_point_table *table = NULL;
    CHECK_OK(pm_point_table_parse(csv, PM_NUL_TERMINATED, &table));
    CHECK(pm_point_table_count(table) == 2);
    CHECK(memcmp(pm_point_table_positions(table), positions, sizeof positions) == 0);
    CHECK(memcmp(pm_point_table_normals(table), normals, sizeof normals) == 0);
    CHECK(memcmp(pm_point_table_pieces(table), pieces, sizeof pieces) == 0);
    pm_point_table_free(table);

    CHECK_OK(pm_point_table_parse("1 2", 3, &table));
    CHECK(pm_point_table_normals(table) == NULL && pm_point_table_pieces(table) == NULL);
    pm_point_table_free(table);

    table = NULL;
    CHECK_FAILS(pm_point_table_parse("x,y\n1,?", 7, &table), PM_SYNTAX, "line 2, column 3");
    CHECK_FAILS(pm_point_table_parse(NULL, 0, &table), PM_NULL_POINTER, "text");
    CHECK(pm_point_table_count(table) == 0 && pm_point_table_positions(table) == NULL);
    pm_point_table_free(table);
}

static void columns_and_notes(void) {
    const char *csv = "Cup\nid,lat,lon,out\n7,1.5,2,0\n8,3,4,true\n";
    const size_t all = PM_NUL_TERMINATED;
    const double positions[] = {2, 1.5, 4, 3};
    pm_point_table *table = NULL;
    pm_string *notes = NULL;
    CHECK_FAILS(pm_point_table_parse(csv, all, &table), PM_SYNTAX, "line 2, column 1: this header");
    CHECK_FAILS(pm_point_table_parse_with_options(csv, all, "x,x", NULL, &table), PM_INVALID_INPUT,
                "the columns must be");
    CHECK_OK(pm_point_table_parse_with_options(csv, all, "x=lon,y=lat,hidden=4", NULL, &table));
    CHECK(memcmp(pm_point_table_positions(table), positions, sizeof positions) == 0);
    CHECK(pm_point_table_hidden(table)[0] == 0 && pm_point_table_hidden(table)[1] == 1);
    CHECK_OK(pm_point_table_notes(table, &notes));
    check_description(notes, "line 1: left out the title `Cup`\nline 2: left out the column `id`\n"
                             "line 2: took `lon` for x and `lat` for y\n");
    pm_point_table_free(table);

    CHECK_OK(pm_text_curve_notes(0, ">>> f()\nx**2+y*z", all, NULL, NULL, &notes));
    check_description(notes, "line 1: left out the input `f()` of a session\n");
    CHECK_OK(pm_text_map_notes(7, "s,t,u", all, NULL, NULL, &notes));
    check_description(notes, "");
    CHECK_OK(pm_text_system_notes("x\n0\nx-1 // the line", all, NULL, &notes));
    check_description(notes, "line 3: took `// the line` for a comment\n");
}

static int32_t third_call_cancels(void *calls, pm_stage stage, size_t done, size_t total) {
    (void)done;
    (void)total;
    CHECK(stage == PM_STAGE_READING);
    return ++*(int *)calls == 3;
}

// A short text that multiplies out to three million terms.
static void limits(void) {
    const char *system = "a,b,c,d,e,f\n32003\n(a+b+c+1)^20*(d+e+f+1)^20";
    const size_t all = PM_NUL_TERMINATED;
    pm_ideal *ideal = NULL;
    pm_options options;
    int calls = 0;
    CHECK_OK(pm_options_init(&options, sizeof options));
    options.memory_limit = 1 << 20;
    CHECK(pm_ideal_parse_system_with_options(0, system, all, &options, &ideal) == PM_OUT_OF_MEMORY);
    options.memory_limit = 0;
    options.progress = third_call_cancels;
    options.user_data = &calls;
    CHECK(pm_ideal_parse_system_with_options(0, system, all, &options, &ideal) == PM_CANCELLED);
    CHECK(calls == 3 && ideal == NULL);
}

int main(void) {
    columns_and_notes();
    limits();
    variables();
    wide_text();
    tables();
    return 0;
}
