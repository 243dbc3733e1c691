#include "metered_radio.h"

#include "timing.h"

static void begin(struct metered_radio *radio, int64_t start, bool transmitting)
{
    radio->start = start;
    radio->transmitting = transmitting;
    radio->busy = true;
}

void metered_transmit(struct metered_radio *radio, int64_t at, int channel, int power, int cca_mode,
                      const uint8_t *frame, size_t length)
{
    begin(radio, at, true);
    radio->counters.receive_time += cca_mode != 0 ? TS_TX_OFFSET - TS_CCA_OFFSET : 0;
    radio->port->transmit(radio->port->board, at, channel, power, cca_mode, frame, length);
}

void metered_listen(struct metered_radio *radio, int64_t from, int64_t until, int channel)
{
    begin(radio, from, false);
    radio->port->listen(radio->port->board, from, until, channel);
}

void metered_carrier(struct metered_radio *radio, int channel, int power, bool modulated, int64_t now)
{
    begin(radio, now, true);
    radio->port->carrier(radio->port->board, channel, power, modulated);
}

void metered_abort(struct metered_radio *radio, int64_t now)
{
    if (radio->busy) {
        radio->port->off(radio->port->board);
        metered_finish(radio, now);
    }
}

void metered_finish(struct metered_radio *radio, int64_t now)
{
    int64_t *total = radio->transmitting ? &radio->counters.transmit_time : &radio->counters.receive_time;
    *total += later(0, now - radio->start);
    radio->busy = false;
}
