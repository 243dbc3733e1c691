#include "thermometer.h"

#include "registers.h"
#include "timing.h"

enum {
    SLOPES = 6,
    REFRESH_INTERVAL = 500 * MILLISECOND,
};

static int last;
static int64_t stale_at;

// The sensor does not load its factory calibration by itself (erratum 66).
void thermometer_start(void)
{
    for (uint32_t slope = 0; slope < SLOPES; slope++) {
        TEMP_A(slope) = FICR_TEMP_A(slope);
        TEMP_B(slope) = FICR_TEMP_B(slope);
        if (slope + 1 < SLOPES) {
            TEMP_T(slope) = FICR_TEMP_T(slope);
        }
    }
}

int thermometer_measure(void)
{
    TEMP_EVENTS_DATARDY = 0;
    TEMP_TASKS_START = 1;
    while (TEMP_EVENTS_DATARDY == 0) {
    }
    last = (int32_t)TEMP_TEMP;
    TEMP_TASKS_STOP = 1;
    return last;
}

int thermometer_refresh(int64_t now)
{
    if (now >= stale_at) {
        stale_at = now + REFRESH_INTERVAL;
        thermometer_measure();
    }
    return last;
}

int thermometer_last(void)
{
    return last;
}
