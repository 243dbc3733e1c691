// The line to the host: the UART, and the two wake lines that say when it is needed (docs/radio-link.md).
#ifndef HOST_LINE_H
#define HOST_LINE_H

#include "engine.h"

void host_line_start(void);

// As struct port describes it.
void host_line_write(void *board, const uint8_t *message, size_t length);

// Moves bytes both ways, given when the engine is next due. Returns when to poll the engine and call this again.
int64_t host_line_poll(struct engine *engine, int64_t engine_due);

// Whether the UART is off, and so does not need the fast crystal.
bool host_line_is_off(void);

#endif
