// The radio tests of the serial API (Serial API Guide 5.16 to 5.19).
#ifndef TESTER_H
#define TESTER_H

#include "link.h"
#include "metered_radio.h"

#define TEST_STEP_LENGTH 3

struct tester {
    struct metered_radio *radio;
    struct link *link;
    bool running;
    uint16_t good;
    uint16_t failed;

    uint16_t channels;
    uint8_t station;
    int64_t receive_until;

    bool with_station;
    int8_t power;
    uint8_t cca_mode;
    uint8_t step;
    uint8_t step_count;
    uint16_t repeats_left;
    uint16_t packet_number;
    uint16_t shuffle;
    uint8_t steps[MAX_TEST_STEPS][TEST_STEP_LENGTH];
};

// Each takes the body of its record, and returns false if that is too short or out of range.
bool tester_start_transmitting(struct tester *tester, const uint8_t *body, size_t length, int64_t now);
bool tester_start_receiving(struct tester *tester, const uint8_t *body, size_t length, int64_t now);

void tester_on_transmitted(struct tester *tester, int64_t now);
void tester_on_received(struct tester *tester, const uint8_t *frame, size_t length, bool crc_ok, int64_t now);
void tester_on_silence(struct tester *tester, int64_t now);

#endif
