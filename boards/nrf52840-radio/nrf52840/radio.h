// The 802.15.4 radio. TIMER3 starts every operation through the PPI and stamps every frame, so the moments on the air
// do not depend on what the processor is doing.
#ifndef RADIO_H
#define RADIO_H

#include "engine.h"

void radio_start(void);

// As struct port describes them.
void radio_transmit(void *board, int64_t at, int channel, int power, int cca_mode, const uint8_t *frame, size_t length);
void radio_listen(void *board, int64_t from, int64_t until, int channel);
void radio_carrier(void *board, int channel, int power, bool modulated);
void radio_off(void *board);

// Tells the engine if its operation has ended.
void radio_poll(struct engine *engine);

// When radio_poll is due even if no event ends the sleep.
int64_t radio_deadline(void);

// Whether no operation is running or armed.
bool radio_is_idle(void);

// Whether a frame is coming in, which may need an ACK.
bool radio_is_receiving(void);

#endif
