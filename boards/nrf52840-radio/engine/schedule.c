#include "schedule.h"

#include "timing.h"

#define NO_WORK UINT32_MAX

void schedule_clear(struct schedule *schedule)
{
    // Cells are wiped as the table grows again, and frames are dead without their bit in the mask.
    memset(schedule, 0, offsetof(struct schedule, due));
}

static void find_next(struct cell_entry *entry, int64_t from)
{
    uint32_t phase = asn_modulo(from, entry->cell.period), slot = entry->cell.slot;
    entry->next = (uint32_t)from + (slot >= phase ? slot - phase : slot + entry->cell.period - phase);
}

static void unchain(struct schedule *schedule, const struct cell_entry *entry)
{
    uint16_t *chain = &schedule->shared_by_peer[entry->cell.peer % PEER_BUCKETS];
    while (&schedule->cells[*chain - 1] != entry) {
        chain = &schedule->cells[*chain - 1].chain;
    }
    *chain = entry->chain;
}

bool schedule_set_cell(struct schedule *schedule, const uint8_t *body)
{
    uint16_t index = read16(body);
    struct cell cell = {
        .period = read16(body + 2),
        .slot = read16(body + 4),
        .channel_offset = body[6],
        .options = body[7] & (CELL_TRANSMIT | CELL_RECEIVE | CELL_SHARED),
        .type = (body[7] >> 4) % CELL_TYPE_COUNT,
        .superframe = body[8],
        .peer = read16(body + 9),
    };
    if (index >= MAX_CELLS || (cell.period != 0 && cell.slot >= cell.period)) {
        return false;
    }
    for (; schedule->cell_count <= index; schedule->cell_count++) {
        schedule->cells[schedule->cell_count].cell.period = 0;
    }

    struct cell_entry *entry = &schedule->cells[index];
    if (entry->cell.period != 0 && (entry->cell.options & CELL_SHARED)) {
        unchain(schedule, entry);
    }
    *entry = (struct cell_entry){.cell = cell};
    if (cell.period == 0) {
        return true;
    }
    find_next(entry, schedule->planned_from);
    if (cell.options & CELL_SHARED) {
        entry->chain = schedule->shared_by_peer[cell.peer % PEER_BUCKETS];
        schedule->shared_by_peer[cell.peer % PEER_BUCKETS] = index + 1;
    }
    return true;
}

static void set_bit(uint32_t *mask, unsigned bit, bool value)
{
    *mask = (*mask & ~(UINT32_C(1) << bit)) | (uint32_t)value << bit;
}

static void set_armed(struct schedule *schedule, unsigned place, bool armed)
{
    const struct armed_frame *frame = &schedule->frames[place];
    set_bit(&schedule->armed, place, armed);
    for (size_t index = 0; index < frame->peer_count; index++) {
        set_bit(&schedule->frames_by_peer[frame->peers[index] % PEER_BUCKETS], place, armed);
    }
    for (unsigned type = 0; type < CELL_TYPE_COUNT; type++) {
        set_bit(&schedule->frames_by_type[type], place, armed && (frame->open_types >> type & 1));
    }
}

bool schedule_arm(struct schedule *schedule, const uint8_t *body, size_t length)
{
    if (!armed_frame_is_valid(body, length)) {
        return false;
    }
    unsigned place = body[1];
    set_armed(schedule, place, false);
    armed_frame_load(&schedule->frames[place], body, length);
    set_armed(schedule, place, true);
    return true;
}

struct armed_frame *schedule_find(struct schedule *schedule, uint16_t tag)
{
    unsigned place = tag & 0xFF;
    bool found = place < MAX_ARMED_FRAMES && (schedule->armed >> place & 1) && schedule->frames[place].tag == tag;
    return found ? &schedule->frames[place] : NULL;
}

void schedule_cancel(struct schedule *schedule, uint16_t tag)
{
    if (schedule_find(schedule, tag) != NULL) {
        set_armed(schedule, tag & 0xFF, false);
    }
}

void schedule_back_off(struct schedule *schedule, uint16_t peer, uint8_t skips)
{
    for (uint16_t chain = schedule->shared_by_peer[peer % PEER_BUCKETS]; chain != 0;) {
        struct cell_entry *entry = &schedule->cells[chain - 1];
        if (entry->cell.peer == peer) {
            entry->skips = skips;
        }
        chain = entry->chain;
    }
}

void schedule_rewind(struct schedule *schedule)
{
    for (size_t place = 0; place < MAX_ARMED_FRAMES; place++) {
        schedule->frames[place].not_before = 0;
    }
}

// The frames that may fit a cell: all that do, and few that do not.
static uint32_t candidates(const struct schedule *schedule, const struct cell *cell)
{
    uint32_t frames = schedule->frames_by_peer[cell->peer % PEER_BUCKETS] | schedule->frames_by_type[cell->type];
    return cell->options & CELL_TRANSMIT ? frames : 0;
}

// How many slots away the first of a cell's slots with work is, given how far its next one is.
static uint32_t wait_for_work(const struct schedule *schedule, const struct cell *cell, int64_t from, uint32_t wait)
{
    if (cell->options & CELL_RECEIVE) {
        return wait;
    }
    int64_t ready = NEVER;
    for (uint32_t left = candidates(schedule, cell); left != 0 && ready > from + wait; left &= left - 1) {
        const struct armed_frame *frame = &schedule->frames[__builtin_ctz(left)];
        if (frame->not_before < ready && armed_frame_fits(frame, cell)) {
            ready = frame->not_before;
        }
    }
    if (ready == NEVER) {
        return NO_WORK;
    }
    uint32_t early = ready > from + wait ? (uint32_t)(ready - from) - wait : 0;
    return wait + (early + cell->period - 1) / cell->period * cell->period;
}

// Lists the cells of the first slot with work, up to a horizon, and returns how many slots away that is.
static uint32_t list_due(struct schedule *schedule, int64_t from, uint32_t horizon)
{
    schedule->due_count = 0;
    struct cell_entry *end = schedule->cells + schedule->cell_count;
    for (struct cell_entry *entry = schedule->cells; entry < end; entry++) {
        if (entry->next - (uint32_t)from >= entry->cell.period) {
            if (entry->cell.period == 0) {
                continue;
            }
            find_next(entry, from);
        }
        uint32_t wait = entry->next - (uint32_t)from;
        if (wait <= horizon && (wait = wait_for_work(schedule, &entry->cell, from, wait)) <= horizon) {
            schedule->due_count = wait < horizon ? 0 : schedule->due_count;
            schedule->due[schedule->due_count++] = (uint16_t)(entry - schedule->cells);
            horizon = wait;
        }
    }
    return horizon;
}

int64_t schedule_plan(struct schedule *schedule, int64_t from, bool every_slot)
{
    // A cached slot is right whenever it is less than a period away, unless its 32 bits might have wrapped.
    if ((from ^ schedule->planned_from) >> 31 != 0) {
        for (size_t index = 0; index < schedule->cell_count; index++) {
            if (schedule->cells[index].cell.period != 0) {
                find_next(&schedule->cells[index], from);
            }
        }
    }
    schedule->planned_from = from;

    // Asking about one slot is quick. If that slot is idle, it leaves time for the slower question.
    list_due(schedule, from, 0);
    if (every_slot || schedule->due_count > 0) {
        return from;
    }
    uint32_t wait = list_due(schedule, from, NO_WORK - 1);
    return schedule->due_count > 0 ? from + wait : NEVER;
}

static struct armed_frame *best_frame(struct schedule *schedule, const struct cell *cell, int64_t asn)
{
    struct armed_frame *best = NULL;
    for (uint32_t left = candidates(schedule, cell); left != 0; left &= left - 1) {
        struct armed_frame *frame = &schedule->frames[__builtin_ctz(left)];
        if ((best == NULL || armed_frame_goes_before(frame, best)) && frame->not_before <= asn
            && armed_frame_fits(frame, cell)) {
            best = frame;
        }
    }
    return best;
}

static bool beats(struct choice rival, struct choice best)
{
    bool lower_superframe = best.cell.period == 0 || rival.cell.superframe < best.cell.superframe;
    if (rival.frame == NULL) {
        return best.frame == NULL && lower_superframe && (rival.cell.options & CELL_RECEIVE);
    }
    return best.frame == NULL || lower_superframe
           || (rival.cell.superframe == best.cell.superframe && armed_frame_goes_before(rival.frame, best.frame));
}

struct choice schedule_choose(struct schedule *schedule, int64_t asn, bool may_transmit)
{
    struct choice best = {0};
    for (size_t index = 0; index < schedule->due_count; index++) {
        const struct cell_entry *entry = &schedule->cells[schedule->due[index]];
        struct choice rival = {entry->cell, may_transmit ? best_frame(schedule, &entry->cell, asn) : NULL};
        if (rival.frame != NULL && entry->skips > 0) {
            schedule_back_off(schedule, entry->cell.peer, entry->skips - 1);
            rival.frame = NULL;
        }
        if (beats(rival, best)) {
            best = rival;
        }
    }
    return best;
}
