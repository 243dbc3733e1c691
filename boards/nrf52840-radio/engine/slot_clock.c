#include "slot_clock.h"

#include "timing.h"

enum {
    FRACTION_BITS = 16,
    ONE = 1 << FRACTION_BITS,
    MAX_DRIFT = ONE, // 100 ppm.

    // Spreading each error over 20 s more than it took to arise keeps a parent's own corrections from being mistaken
    // for drift and amplified down the mesh.
    SMOOTHING_SLOTS = 2000,
};

void slot_clock_set(struct slot_clock *clock, int64_t asn, int64_t slot_start)
{
    *clock = (struct slot_clock){.anchor_asn = asn, .anchor_time = slot_start};
}

int64_t slot_clock_start_of(const struct slot_clock *clock, int64_t asn)
{
    int64_t slots = asn - clock->anchor_asn;
    return clock->anchor_time + slots * SLOT + ((slots * clock->drift) >> FRACTION_BITS);
}

int64_t slot_clock_first_from(const struct slot_clock *clock, int64_t time)
{
    // In two steps, since an access point is never corrected and elapsed * ONE would overflow in its fifth year.
    int64_t elapsed = later(time - clock->anchor_time, 0), length = SLOT * ONE + clock->drift;
    return clock->anchor_asn + elapsed / length * ONE + (elapsed % length * ONE + length - 1) / length;
}

void slot_clock_correct(struct slot_clock *clock, int64_t asn, int32_t shift)
{
    int64_t change = (int64_t)shift * ONE / (asn - clock->anchor_asn + SMOOTHING_SLOTS);
    clock->anchor_time = slot_clock_start_of(clock, asn) + shift;
    clock->anchor_asn = asn;
    clock->drift = (int32_t)clamp(clock->drift + change, -MAX_DRIFT, MAX_DRIFT);
}
