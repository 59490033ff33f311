/* Runs the groups named on the command line, in a scratch folder that has `samples` in it. */

#include "test.h"

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } groups[] = {
        {"faults", test_faults},   {"files", test_files}, {"kernels", test_kernels},
        {"nulls", test_nulls},     {"solve", test_solve}, {"threads", test_threads},
        {"graphs", test_graphs},   {"layouts", test_layouts}, {"routes", test_routes},
        {"reading", test_reading},
        {"memory_cap", test_memory_cap},
    };
    EXPECT(argc > 1 && !strcmp(er_last_error(), ""));
    for (int arg = 1; arg < argc; arg++) {
        size_t at = 0;
        while (at < COUNT(groups) && strcmp(groups[at].name, argv[arg])) at++;
        EXPECT(at < COUNT(groups));
        groups[at].run();
        printf("ok %s\n", argv[arg]);
    }
    return 0;
}
