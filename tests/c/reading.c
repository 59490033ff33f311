/* Saying how to read a file, and being told how it was read. */

#include "test.h"

#include <math.h>

static er_status parse(const char *text, const er_read_options *options, er_instance **out) {
    return er_instance_read_memory_with(text, strlen(text), "given", options, out);
}

/* Checks and frees what a reader made. */
static void was_read_as(er_instance *instance, const char *words, size_t warnings) {
    const er_instance_info *info = info_of(instance);
    EXPECT(strstr(info->read_as, words) && info->warning_count == warnings);
    er_instance_free(instance);
}

static void guesses_are_overruled(er_read_options *options) {
    const char *towns = "Ash,62.63,8.58\nElm,60.40,9.30\nOak,62.89,10.61\n";
    er_instance *made;
    OK(parse(towns, NULL, &made));
    was_read_as(made, "in a plane", 1);
    OK(er_read_options_set_column(options, ER_ROLE_LAT, "3"));
    OK(er_read_options_set_column(options, ER_ROLE_LAT, "2"));
    OK(er_read_options_set_column(options, ER_ROLE_LON, "3"));
    OK(parse(towns, options, &made));
    was_read_as(made, "lat from column 2, lon from column 3 on a sphere", 0);
    OK(er_read_options_set_column(options, ER_ROLE_LON, "east"));
    FAILS(parse(towns, options, &made), ER_ERROR_MALFORMED, "`east`");
    OK(er_read_options_set_column(options, ER_ROLE_LAT, NULL));
    OK(er_read_options_set_column(options, ER_ROLE_LON, NULL));

    OK(er_read_options_set_decimal_mark(options, ','));
    OK(er_qap_read_tables_with("samples/teams.csv", "samples/teams.csv", options, &made));
    was_read_as(made, "Then a 10 ", 0);
    OK(er_read_options_set_problem(options, ER_PROBLEM_LOP));
    OK(er_instance_read_with("samples/teams.csv", options, &made));
    was_read_as(made, "decimal comma", 0);
    OK(er_read_options_set_format(options, ER_INPUT_ARCS));
    OK(parse("0 1 1.200\n1 0 5\n2 1 0\n", options, &made));
    EXPECT(evaluated(made, (size_t[]){0, 1, 2}) == 1200);
    was_read_as(made, "3 arcs", 0);

    OK(er_read_options_set_format(options, ER_INPUT_MATRIX));
    OK(er_read_options_set_problem(options, ER_PROBLEM_AUTO));
    OK(er_read_options_set_missing(options, -1));
    OK(parse("0 1 -1\n1 0 5\n2 1 0\n", options, &made));
    was_read_as(made, "3 matrix", 0);
}

static void faults(er_read_options *options) {
    er_instance *made;
    FAILS(er_read_options_set_format(options, (er_input_format)99), ER_ERROR_INVALID_ARGUMENT, "99");
    FAILS(er_read_options_set_column(options, (er_role)99, "x"), ER_ERROR_INVALID_ARGUMENT, "99");
    FAILS(er_read_options_set_decimal_mark(options, ';'), ER_ERROR_INVALID_ARGUMENT, "mark");
    FAILS(er_read_options_set_missing(options, NAN), ER_ERROR_INVALID_ARGUMENT, "NaN");
    FAILS(er_read_options_set_problem(NULL, ER_PROBLEM_LOP), ER_ERROR_NULL_POINTER, "`options`");
    FAILS(er_read_options_new(NULL), ER_ERROR_NULL_POINTER, "`out`");
    FAILS(er_instance_read_with(NULL, options, &made), ER_ERROR_NULL_POINTER, "`path`");
    FAILS(parse("1 0", NULL, NULL), ER_ERROR_NULL_POINTER, "`out`");
    FAILS(er_qap_read_tables_with("a", NULL, NULL, &made), ER_ERROR_NULL_POINTER, "`second_path`");
    er_read_options_free(NULL);
}

void test_reading(void) {
    er_read_options *options;
    er_instance *generated;
    OK(er_read_options_new(&options));
    guesses_are_overruled(options);
    faults(options);
    er_read_options_free(options);
    OK(er_instance_generate(ER_PROBLEM_LOP, 5, 0, &generated));
    EXPECT(!info_of(generated)->read_as);
    er_instance_free(generated);
}
