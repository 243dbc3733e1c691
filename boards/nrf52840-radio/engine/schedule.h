// The cells and the armed frames: which slot needs the radio next, and for what.
//
// An access point must decide each slot in a fraction of a millisecond with every cell and frame in use. So only
// schedule_plan walks the whole table, and two small indexes keep the rest proportional to what a slot involves.
#ifndef SCHEDULE_H
#define SCHEDULE_H

#include "armed_frame.h"

enum {
    CELL_RECORD_LENGTH = 11,

    // The back-off after a failure in a shared cell, until the host has drawn the real one.
    HOLD_UNTIL_TOLD = 255,

    PEER_BUCKETS = 256,
};

struct cell_entry {
    uint32_t next; // The low bits of a slot in which the cell comes round, cached.
    struct cell cell;
    uint16_t chain; // The next shared cell of this bucket.
    uint8_t skips;  // Chances to transmit that are still to be passed over, as back-off.
};

// All zeroes is the empty schedule. In a mask, bit i stands for frame i; a chain holds a cell's index plus one.
struct schedule {
    int64_t planned_from;
    size_t cell_count;
    size_t due_count;
    uint32_t armed;
    uint32_t frames_by_type[CELL_TYPE_COUNT];
    uint32_t frames_by_peer[PEER_BUCKETS];
    uint16_t shared_by_peer[PEER_BUCKETS];
    uint16_t due[MAX_CELLS]; // The cells that have work in the planned slot.
    struct cell_entry cells[MAX_CELLS];
    struct armed_frame frames[MAX_ARMED_FRAMES];
};

struct choice {
    struct cell cell;          // Its period is zero if the slot has no work.
    struct armed_frame *frame; // With none, the cell is one to listen in.
};

void schedule_clear(struct schedule *schedule);

// Each takes the body of its record, with at least the fixed part, and returns false if it is out of range.
bool schedule_set_cell(struct schedule *schedule, const uint8_t *body);
bool schedule_arm(struct schedule *schedule, const uint8_t *body, size_t length);

// The frame with this tag, unless it has been cancelled or replaced.
struct armed_frame *schedule_find(struct schedule *schedule, uint16_t tag);

void schedule_cancel(struct schedule *schedule, uint16_t tag);

void schedule_back_off(struct schedule *schedule, uint16_t peer, uint8_t skips);

// Call when the slot count has been set anew.
void schedule_rewind(struct schedule *schedule);

// Returns the first slot, from this one on, with a cell to listen in or a frame that fits; or this one, if the radio
// is wanted in every slot. Plan again after a cell has been set or a frame armed.
int64_t schedule_plan(struct schedule *schedule, int64_t from, bool every_slot);

// Decides the planned slot. The lowest superframe with a frame to send wins; with none, the lowest that listens.
struct choice schedule_choose(struct schedule *schedule, int64_t asn, bool may_transmit);

#endif
