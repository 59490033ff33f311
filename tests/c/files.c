/* Instances and solutions through files and memory, with their labels, warnings and faults. */

#define _POSIX_C_SOURCE 200809L
#include "test.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static void put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    EXPECT(file && fputs(text, file) >= 0 && !fclose(file));
}

static bool holds(const char *path, const char *text) {
    char found[4096] = {0};
    FILE *file = fopen(path, "r");
    EXPECT(file && fread(found, 1, sizeof found - 1, file) && !fclose(file));
    return !strcmp(found, text);
}

static er_status parse(const char *text, er_problem problem, er_instance **out) {
    return er_instance_read_memory(text, strlen(text), "given", problem, out);
}

/* Every format of solution reads back, from a file and from memory. */
static void round_trip(const char *path, er_problem asked, er_problem problem, size_t n) {
    er_instance *instance;
    size_t s[100];
    OK(er_instance_read(path, asked, &instance));
    EXPECT(info_of(instance)->problem == problem && info_of(instance)->n == n && n <= COUNT(s));
    for (size_t at = 0; at < n; at++) s[at] = (at + 2) % n;
    for (er_format format = ER_FORMAT_AUTO; format <= ER_FORMAT_JSON; format++) {
        er_solution *read[2];
        char *text;
        OK(er_solution_write(instance, s, n, format, "answer"));
        OK(er_solution_write_string(instance, s, n, format, &text));
        EXPECT(holds("answer", text) && (format == ER_FORMAT_JSON) == (text[0] == '{'));
        OK(er_solution_read(instance, "answer", &read[0]));
        OK(er_solution_read_memory(instance, text, strlen(text), NULL, &read[1]));
        for (size_t at = 0; at < 2; at++) {
            EXPECT(read[at]->n == n && !memcmp(read[at]->permutation, s, n * sizeof *s));
            EXPECT(read[at]->objective == evaluated(instance, s) && !read[at]->was_inverted);
            er_solution_free(read[at]);
        }
        er_string_free(text);
    }
    er_instance_free(instance);
}

static void labels_and_warnings(void) {
    er_instance *made;
    /* As a German spreadsheet saves it: Windows-1252, semicolons, decimal commas and CRLF. */
    OK(parse(";K\xF6ln;=A1\r\nK\xF6ln;-;1,25\r\n=A1;2,5;-\r\n", ER_PROBLEM_LOP, &made));
    const er_instance_info *info = info_of(made);
    EXPECT(!strcmp(info->labels[0], "K\xC3\xB6ln") && !strcmp(info->labels[1], "=A1"));
    EXPECT(!info->position_labels && info->decimals == 2 && info->sense == ER_SENSE_MAXIMIZE);
    EXPECT(info->warning_count == 1 && strstr(info->warnings[0], "1252"));
    er_solution *solution;
    OK(er_solution_read_memory(made, "2 1", 3, NULL, &solution));
    EXPECT(solution->objective == 250 && solution->real_objective == 2.5);
    er_solution_free(solution);
    er_instance_free(made);

    /* Bytes need not be text: this is "1 0" in UTF-16. */
    OK(er_instance_read_memory("\xFF\xFE" "1\0\n\0" "0\0", 8, NULL, ER_PROBLEM_LOP, &made));
    EXPECT(info_of(made)->n == 1 && !info_of(made)->name && !info_of(made)->warning_count);
    er_instance_free(made);

    OK(er_instance_read("samples/small.tsp", ER_PROBLEM_AUTO, &made));
    EXPECT(!strcmp(info_of(made)->name, "small"));
    er_instance_free(made);

    /* A path need not be UTF-8. */
    put("fl\xF6ws.csv", ",saw,mill,drill\nsaw,0,1,0\nmill,0,0,10\ndrill,0,0,0\n");
    put("meters.csv", ",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n");
    OK(er_qap_read_tables("fl\xF6ws.csv", "meters.csv", &made));
    info = info_of(made);
    EXPECT(!strcmp(info->position_labels[2], "drill") && !strcmp(info->labels[2], "c"));
    EXPECT(evaluated(made, (size_t[]){1, 2, 0}) == 54);

    /* The stated objective fits only the inverse, and then neither. */
    OK(er_solution_read_memory(made, "3 54\n3 1 2", 10, NULL, &solution));
    EXPECT(solution->was_inverted && solution->objective == 54 && solution->permutation[0] == 1);
    er_solution_free(solution);
    OK(er_solution_read_memory(made, "3 99\n2 3 1", 10, NULL, &solution));
    er_instance_free(made);
    EXPECT(solution->warning_count == 1 && strstr(solution->warnings[0], "99"));
    er_solution_free(solution);
}

static void bad_files(void) {
    er_instance *made = NULL;
    er_solution *solution;
    FAILS(er_instance_read("absent.tsp", 0, &made), ER_ERROR_IO, "absent.tsp");
    FAILS(er_instance_read("samples", 0, &made), ER_ERROR_IO, "samples");
    FAILS(er_qap_read_tables("samples/teams.csv", "absent", &made), ER_ERROR_IO, "absent");
    FAILS(er_instance_read("samples/teams.csv", 0, &made), ER_ERROR_AMBIGUOUS, "teams.csv");
    FAILS(er_instance_read_memory(NULL, 0, NULL, 0, &made), ER_ERROR_MALFORMED, "<memory>");
    FAILS(parse("2\n0 1\nx 0\n", ER_PROBLEM_LOP, &made), ER_ERROR_MALFORMED, "given");
    EXPECT(strstr(er_last_error(), "3"));
    FAILS(parse("NAME: a\nTYPE: CVRP\nDIMENSION: 3\n", 0, &made), ER_ERROR_UNSUPPORTED, "CVRP");
    FAILS(parse("999999999\n0 1\n", ER_PROBLEM_LOP, &made), ER_ERROR_SIZE, "999999999");
    EXPECT(made == NULL);

    made = generated(ER_PROBLEM_LOP, 3);
    FAILS(er_solution_read(made, "absent", &solution), ER_ERROR_IO, "absent");
    FAILS(er_solution_read_memory(made, "1 2 2", 5, "s", &solution), ER_ERROR_MALFORMED, "2");
    er_instance_free(made);
    OK(er_instance_from_callback(3, 0, 0, rugged, NULL, &made));
    FAILS(er_solution_read(made, "absent", &solution), ER_ERROR_INVALID_ARGUMENT, "custom");
    er_instance_free(made);
}

static void writing_loses_nothing(void) {
    er_instance *lop = generated(ER_PROBLEM_LOP, 3);
    const size_t s[] = {2, 0, 1};
    char *json;
    struct stat about;
    OK(er_solution_write_string(lop, s, 3, ER_FORMAT_JSON, &json));
    FAILS(er_solution_write(lop, s, 3, 0, "absent/x"), ER_ERROR_IO, "cannot write absent/x");
    FAILS(er_solution_write(lop, s, 3, 0, "samples"), ER_ERROR_IO, "cannot write samples");

    /* A write that fails half-way leaves the old file. */
    struct rlimit limit;
    put("kept.json", "old");
    signal(SIGXFSZ, SIG_IGN);
    EXPECT(!getrlimit(RLIMIT_FSIZE, &limit));
    EXPECT(!setrlimit(RLIMIT_FSIZE, &(struct rlimit){5, limit.rlim_max}));
    er_status status = er_solution_write(lop, s, 3, ER_FORMAT_AUTO, "kept.json");
    EXPECT(!setrlimit(RLIMIT_FSIZE, &limit));
    EXPECT(status == ER_ERROR_IO && holds("kept.json", "old"));

    /* A link stays a link, and its file keeps its mode. */
    remove("link.json");
    EXPECT(!chmod("kept.json", 0600) && !symlink("kept.json", "link.json"));
    OK(er_solution_write(lop, s, 3, ER_FORMAT_AUTO, "link.json"));
    EXPECT(holds("kept.json", json));
    EXPECT(!stat("kept.json", &about) && (about.st_mode & 0777) == 0600);

    /* Both names of a file get the new text. */
    remove("twin.json");
    put("kept.json", "old");
    EXPECT(!link("kept.json", "twin.json"));
    OK(er_solution_write(lop, s, 3, ER_FORMAT_AUTO, "twin.json"));
    EXPECT(holds("kept.json", json) && holds("twin.json", json));

    /* A descriptor keeps what is written to it before and after. */
    char path[32], all[256];
    FILE *stream = fopen("stream", "w");
    EXPECT(stream && fputs("before\n", stream) >= 0 && !fflush(stream));
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(stream));
    OK(er_solution_write(lop, s, 3, ER_FORMAT_JSON, path));
    EXPECT(fputs("after\n", stream) >= 0 && !fclose(stream));
    snprintf(all, sizeof all, "before\n%safter\n", json);
    EXPECT(holds("stream", all));
    er_string_free(json);
    er_instance_free(lop);
}

void test_files(void) {
    round_trip("samples/small.lop", ER_PROBLEM_AUTO, ER_PROBLEM_LOP, 20);
    round_trip("samples/small.tsp", ER_PROBLEM_AUTO, ER_PROBLEM_TSP, 60);
    round_trip("samples/small.dat", ER_PROBLEM_AUTO, ER_PROBLEM_QAP, 12);
    round_trip("samples/teams.csv", ER_PROBLEM_LOP, ER_PROBLEM_LOP, 10);
    round_trip("samples/workshop.csv", ER_PROBLEM_AUTO, ER_PROBLEM_QAP, 9);
    round_trip("samples/stops.csv", ER_PROBLEM_AUTO, ER_PROBLEM_TSP, 40);
    labels_and_warnings();
    bad_files();
    writing_loses_nothing();
}
