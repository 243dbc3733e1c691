// The slot engine: it obeys the host's records and wakes for the slots that need the radio. ../protocol.md
// specifies its behaviour, and src/WirelessHart.Simulation/Engine is its twin in C#.
//
// It has no heap, no static state and no clock, and is not reentrant. Times are microseconds that never run backwards.
#ifndef ENGINE_H
#define ENGINE_H

#include "exchange.h"
#include "tester.h"
#include "timing.h"

// Here so that a board can allocate it. Only the engine reads it.
struct engine {
    struct metered_radio radio;
    struct slot_clock clock;
    struct search search;
    struct security security;
    struct exchange exchange;
    struct tester tester;

    bool synchronised;
    bool planned;
    bool status_wanted;
    int64_t next_slot;
    int64_t first_free_slot;
    int64_t rest_until;

    struct link link;
    struct schedule schedule;
};

// Neither the engine nor the port may move afterwards.
void engine_init(struct engine *engine, const struct port *port);

// Does what is due and returns the next deadline, or NEVER. Call it then, and after each of the calls below.
int64_t engine_poll(struct engine *engine, int64_t now);

void engine_on_link_bytes(struct engine *engine, const uint8_t *bytes, size_t count, int64_t now);

// How the port's operations end.
void engine_on_transmitted(struct engine *engine, bool channel_busy, int64_t now);
void engine_on_received(struct engine *engine, const struct reception *reception, int64_t now);
void engine_on_silence(struct engine *engine, int64_t now);

#endif
