// All that the slot engine needs of a board. Times are microseconds on the board's clock and name the first bit of a
// preamble; frames come without their CRC; channel i is 802.15.4 channel 11 + i. No function may call the engine back.
#ifndef PORT_H
#define PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AES_BLOCK 16

struct port {
    // Sends a copy of the frame, unless cca_mode (Common Table 76) is set and the channel is busy 320 us before.
    // Ends in engine_on_transmitted. The radio is asked for one operation at a time.
    void (*transmit)(void *board, int64_t at, int channel, int power, int cca_mode, const uint8_t *frame,
                     size_t length);

    // Receives the first frame that begins in the window. Ends in engine_on_received or engine_on_silence.
    void (*listen)(void *board, int64_t from, int64_t until, int channel);

    // Sends a continuous test signal until off.
    void (*carrier)(void *board, int channel, int power, bool modulated);

    // Abandons the operation in progress, which then reports nothing.
    void (*off)(void *board);

    // Queues a copy of one message for the host. With no room it drops all of it, and the engine repeats it.
    void (*write)(void *board, const uint8_t *message, size_t length);

    // Enciphers one block in place with AES-128.
    void (*encrypt)(void *board, const uint8_t key[AES_BLOCK], uint8_t block[AES_BLOCK]);

    // In quarters of a degree Celsius.
    int (*temperature)(void *board);

    void *board;
};

#endif
