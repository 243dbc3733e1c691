// The die's temperature, in quarters of a degree Celsius. The sensor is accurate only while the fast crystal runs.
#ifndef THERMOMETER_H
#define THERMOMETER_H

#include <stdint.h>

#define QUARTERS 4

void thermometer_start(void);

// Takes 36 us.
int thermometer_measure(void);

// Measures if the last reading is half a second old, and returns the newest.
int thermometer_refresh(int64_t now);

int thermometer_last(void);

#endif
