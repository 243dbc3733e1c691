// One run of the engine under a script of link bytes, records, frames and jumps in time. Any bytes are a script.
#ifndef FUZZ_H
#define FUZZ_H

#include <stddef.h>
#include <stdint.h>

// What the runs so far have reached, so that a driver can tell that they were deep enough to matter.
struct reach {
    unsigned long records[6]; // From the module, by type from 0x81.
    unsigned long outcomes[6];
    unsigned long acknowledgements;
};

extern struct reach reach;

// libFuzzer's entry point. Aborts if the engine breaks a rule.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
