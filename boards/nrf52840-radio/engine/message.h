// The framing of the radio link (../protocol.md): finding whole messages in a byte stream, and sealing them.
#ifndef MESSAGE_H
#define MESSAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MESSAGE_HEADER_LENGTH = 5,
    MESSAGE_MAX_PAYLOAD = 256,
    MESSAGE_CHECKSUM_LENGTH = 4,
    MESSAGE_OVERHEAD = MESSAGE_HEADER_LENGTH + MESSAGE_CHECKSUM_LENGTH,
    MESSAGE_MAX_LENGTH = MESSAGE_OVERHEAD + MESSAGE_MAX_PAYLOAD,
};

enum message_kind {
    MESSAGE_RECORDS = 0,
    MESSAGE_OPEN = 1,
    MESSAGE_OPENED = 2,
    MESSAGE_CLOSED = 3,
};

struct message {
    uint8_t control;
    const uint8_t *payload;
    size_t length;
};

struct decoder {
    int64_t last_bytes_at;
    uint32_t errors; // How often bytes had to be thrown away.
    size_t start;
    size_t end;
    uint8_t buffer[MESSAGE_MAX_LENGTH];
};

// Takes as many bytes as there is room for, and returns how many. Then call decoder_next until it returns false.
size_t decoder_feed(struct decoder *decoder, const uint8_t *bytes, size_t count, int64_t now);

// The message stays valid until the next decoder_feed.
bool decoder_next(struct decoder *decoder, struct message *message);

// Writes header and checksum around the payload that lies in the buffer, and returns the message's length.
size_t message_seal(uint8_t *buffer, unsigned control, size_t payload_length);

#endif
