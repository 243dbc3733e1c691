// A cell, a frame that waits in the module, and the rule by which one fits the other.
#ifndef ARMED_FRAME_H
#define ARMED_FRAME_H

#include "frame.h"
#include "records.h"

// Common Tables 46 and 45.
enum {
    CELL_TRANSMIT = 0x01,
    CELL_RECEIVE = 0x02,
    CELL_SHARED = 0x04,

    CELL_TYPE_JOIN = 3,
    CELL_TYPE_COUNT = 4,
};

// A slot that comes round again and again: what a link is to the engine.
struct cell {
    uint16_t period; // Zero in an unused entry.
    uint16_t slot;
    uint16_t peer;
    uint8_t channel_offset;
    uint8_t options;
    uint8_t type;
    uint8_t superframe;
};

struct armed_frame {
    int64_t not_before;
    struct address destination;
    uint32_t birth;
    uint16_t tag;
    uint16_t interval;
    uint16_t peers[MAX_PEERS];
    uint8_t peer_count;
    uint8_t specifier;
    uint8_t rank;
    uint8_t flags;
    uint8_t open_types;
    uint8_t superframe;
    uint8_t payload_length;
    uint8_t payload[FRAME_MAX_PAYLOAD];
};

// An Arm record's body before its peers.
#define ARM_FIXED_LENGTH 14

// Whether a body of at least that length is well formed.
bool armed_frame_is_valid(const uint8_t *body, size_t length);

// Takes a body that is valid.
void armed_frame_load(struct armed_frame *frame, const uint8_t *body, size_t length);

// Whether the frame would go to the cell's own peer rather than to its fixed destination.
static inline bool armed_frame_is_for_peer(const struct armed_frame *frame, const struct cell *cell)
{
    for (size_t index = 0; index < frame->peer_count; index++) {
        if (frame->peers[index] == cell->peer) {
            return true;
        }
    }
    return false;
}

static inline bool armed_frame_fits(const struct armed_frame *frame, const struct cell *cell)
{
    bool open =
        frame->flags & ARM_ANY_DEDICATED_CELL ? !(cell->options & CELL_SHARED) : cell->peer == NICKNAME_BROADCAST;
    return (open && (frame->open_types >> cell->type & 1)
            && (!(frame->flags & ARM_ONE_SUPERFRAME) || cell->superframe == frame->superframe))
           || armed_frame_is_for_peer(frame, cell);
}

static inline bool armed_frame_goes_before(const struct armed_frame *frame, const struct armed_frame *other)
{
    return frame->rank != other->rank ? frame->rank > other->rank : (int32_t)(frame->birth - other->birth) < 0;
}

#endif
