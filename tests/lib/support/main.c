/* SPDX-License-Identifier: BSD-2-Clause */

/* The main function of every test program. CK_FORK=no keeps a debugger in the failing test. */

#include <stdlib.h>
#include <unistd.h>

#include "suite.h"

/* Only there to end a deadlock; generous enough for an emulator or a sanitizer. */
#define TIMEOUT_SECONDS 300

#ifdef CHECK_IS_STANDALONE

int main(void)
{
    TCase tests = {0};
#ifndef _WIN32
    alarm(4 * TIMEOUT_SECONDS);
#endif
    add_tests(&tests);
    return tests.run_count > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

#else

int main(int argc, char **argv)
{
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);

    Suite *suite = suite_create(argc > 0 ? argv[0] : "libzpz");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif
