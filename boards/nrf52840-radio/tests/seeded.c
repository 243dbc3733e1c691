// Runs the fuzz target on scripts from a fixed seed, for builds without libFuzzer.
#include "fuzz.h"

#include <stdio.h>

enum {
    SCRIPTS = 3000,
    SCRIPT_LENGTH = 4096,
    ENOUGH = 10,
};

static int count_unreached(const char *what, const unsigned long *counts, size_t kinds)
{
    int unreached = 0;
    printf("%s:", what);
    for (size_t kind = 0; kind < kinds; kind++) {
        printf(" %lu", counts[kind]);
        unreached += counts[kind] < ENOUGH;
    }
    printf("%s\n", unreached > 0 ? " (too few)" : "");
    return unreached;
}

int main(void)
{
    uint64_t state = 2026;
    for (int run = 0; run < SCRIPTS; run++) {
        uint8_t script[SCRIPT_LENGTH];
        for (size_t at = 0; at < sizeof script; at++) {
            state = state * 6364136223846793005u + 1442695040888963407u;
            script[at] = (uint8_t)(state >> 56);
        }
        LLVMFuzzerTestOneInput(script, sizeof script);
    }

    int unreached = count_unreached("Records by type", reach.records, sizeof reach.records / sizeof *reach.records);
    unreached += count_unreached("Outcomes", reach.outcomes, sizeof reach.outcomes / sizeof *reach.outcomes);
    unreached += count_unreached("Data frames acknowledged", &reach.acknowledgements, 1);
    return unreached > 0;
}
