// What happens inside one slot: a frame out and its ACK in, or a frame in and its ACK out.
#ifndef EXCHANGE_H
#define EXCHANGE_H

#include "link.h"
#include "metered_radio.h"
#include "schedule.h"
#include "search.h"
#include "security.h"
#include "slot_clock.h"

enum {
    CONFIGURE_RECORD_LENGTH = 19,
    ADMISSION_RECORD_LENGTH = 2 * PRIORITY_COUNT,
    HEARD_ENTRIES = 16,
};

// The body of a Configure record.
struct settings {
    uint64_t long_address;
    uint16_t network_id;
    uint16_t nickname;
    uint16_t channel_map;
    uint16_t heard_interval;
    int8_t power;
    uint8_t cca_mode;
    uint8_t rest_slots;
};

// A frame as the board's radio hands it over.
struct reception {
    const uint8_t *frame;
    size_t length;
    bool crc_ok;
    int64_t start;
    int rsl;
};

enum step {
    STEP_SENDING,
    STEP_AWAITING_ACK,
    STEP_LISTENING,
    STEP_ACKNOWLEDGING,
    STEP_SEARCHING,
};

struct heard {
    int64_t quiet_until;
    uint16_t source;
};

struct exchange {
    struct metered_radio *radio;
    struct link *link;
    struct slot_clock *clock;
    struct schedule *schedule;
    struct security *security;

    struct settings settings;
    uint16_t time_sources[MAX_TIME_SOURCES];
    size_t time_source_count;
    uint8_t limits[PRIORITY_COUNT];
    uint8_t refusals[PRIORITY_COUNT];
    uint8_t admitted;
    struct heard heard[HEARD_ENTRIES];

    enum step step;
    int64_t asn;
    int channel;
    struct cell cell;
    uint16_t tag;
    bool searching;
    int64_t frame_end;
    struct header outgoing;
};

void exchange_clear(struct exchange *exchange);

// Each takes the body of its record. Configure is refused for an empty channel map or an unknown CCA mode.
bool exchange_configure(struct exchange *exchange, const uint8_t *body);
void exchange_set_time_sources(struct exchange *exchange, const uint8_t *body, size_t count);
void exchange_set_admission(struct exchange *exchange, const uint8_t *body);

// Starts to send. Returns false if the frame turns out too long, and was dropped.
bool exchange_send(struct exchange *exchange, int64_t asn, const struct cell *cell, struct armed_frame *armed);

void exchange_listen(struct exchange *exchange, int64_t asn, const struct cell *cell, int channel, bool searching);

// Listens for advertisements with no slot clock.
void exchange_search(struct exchange *exchange, struct window window);

void exchange_on_transmitted(struct exchange *exchange, bool channel_busy);
void exchange_on_received(struct exchange *exchange, const struct reception *reception);
void exchange_on_silence(struct exchange *exchange);

#endif
