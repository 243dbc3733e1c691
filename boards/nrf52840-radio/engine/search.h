// Where and when to listen for advertisements: each channel in turn, in bursts with sleep between.
#ifndef SEARCH_H
#define SEARCH_H

#include <stdbool.h>
#include <stdint.h>

#define SEARCH_RECORD_LENGTH 9

struct search {
    uint16_t channel_map; // Empty while the search is off.
    uint8_t dwells_awake;
    int64_t dwell;
    int64_t sleep;
    int64_t dwell_number;
    int64_t dwell_start;
};

struct window {
    int64_t from;
    int64_t until;
    int channel;
};

static inline bool search_is_on(const struct search *search)
{
    return search->channel_map != 0;
}

// Takes the body of a Search record. Returns false if it asks for no listening at all.
bool search_load(struct search *search, const uint8_t *body, int64_t now);

// Without a slot clock: the dwell that is under way at the earliest time, or the next.
struct window search_next_window(struct search *search, int64_t earliest);

// With a slot clock: the channel for a slot that no cell uses.
int search_channel_in(const struct search *search, int64_t asn);

#endif
