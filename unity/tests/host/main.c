// Loads the plug-in as Unity does, and runs the tests whose names contain WORD.
//
// Usage: host LIBRARY ROOM.wav [WORD]

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"

void fail(const char *file, int line, const char *condition) {
    forbid_allocation(false);
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    _Exit(EXIT_FAILURE);
}

int main(int count, char **arguments) {
    CHECK(count >= 3);
    open_library(arguments[1], arguments[2]);
    const Test *groups[] = {EFFECT_TESTS, SPATIALIZER_TESTS, FALLBACK_TESTS, GROUP_TESTS,
                            ROLLOFF_TESTS, VOICE_TESTS, CONTROL_TESTS, THREAD_TESTS};
    int passed = 0;
    for (size_t group = 0; group < sizeof groups / sizeof *groups; group++) {
        for (const Test *test = groups[group]; test->run; test++) {
            if (count > 3 && !strstr(test->name, arguments[3])) continue;
            printf("%s\n", test->name);
            fflush(stdout);
            test->run();
            scripting.clear();
            passed++;
        }
    }
    close_library();
    CHECK(passed > 0);
    printf("host: %d passed, 0 failed\n", passed);
}
