// The board's radio, with what went wrong on it and how long it was on since the last Status record.
#ifndef METERED_RADIO_H
#define METERED_RADIO_H

#include "port.h"

// How far ahead an operation must be asked for, in microseconds.
#define RADIO_LEAD 500

struct radio_counters {
    int64_t transmit_time;
    int64_t receive_time;
    uint32_t crc_errors;
    uint32_t mic_errors;
    uint32_t malformed;
};

struct metered_radio {
    const struct port *port;
    struct radio_counters counters;
    int64_t start;
    bool transmitting;
    bool busy;
};

void metered_transmit(struct metered_radio *radio, int64_t at, int channel, int power, int cca_mode,
                      const uint8_t *frame, size_t length);
void metered_listen(struct metered_radio *radio, int64_t from, int64_t until, int channel);
void metered_carrier(struct metered_radio *radio, int channel, int power, bool modulated, int64_t now);
void metered_abort(struct metered_radio *radio, int64_t now);

// Call when the operation in progress has ended.
void metered_finish(struct metered_radio *radio, int64_t now);

#endif
