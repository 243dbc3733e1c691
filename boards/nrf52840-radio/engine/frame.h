// A data-link frame from its first byte to its MIC; the radio adds and checks the CRC.
#ifndef FRAME_H
#define FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FRAME_MAX_LENGTH = 125,
    FRAME_SHORT_HEADER_LENGTH = 10,
    MIC_LENGTH = 4,
    FRAME_MAX_PAYLOAD = FRAME_MAX_LENGTH - FRAME_SHORT_HEADER_LENGTH - MIC_LENGTH,
    ACK_PAYLOAD_LENGTH = 3,
    PRIORITY_COUNT = 4,

    NICKNAME_NONE = 0x0000,
    NICKNAME_BROADCAST = 0xFFFF,
};

enum frame_type {
    FRAME_ACK = 0,
    FRAME_ADVERTISE = 1,
    FRAME_KEEP_ALIVE = 2,
    FRAME_DISCONNECT = 3,
    FRAME_DATA = 7,
};

struct address {
    uint64_t value;
    bool is_long;
};

struct header {
    struct address destination;
    struct address source;
    uint16_t network_id;
    uint8_t sequence;
    uint8_t priority;
    uint8_t type;
    bool uses_network_key;
    uint8_t payload_length;
};

static inline size_t address_length(struct address address)
{
    return address.is_long ? 8 : 2;
}

static inline bool address_is(struct address address, uint16_t nickname)
{
    return !address.is_long && address.value == nickname;
}

static inline bool frame_is_broadcast(const struct header *header)
{
    return address_is(header->destination, NICKNAME_BROADCAST);
}

size_t frame_payload_offset(const struct header *header);

// The length of header and payload, which the MIC covers and follows.
size_t frame_mic_offset(const struct header *header);

// Returns false for anything that is not a WirelessHART frame.
bool frame_parse(struct header *header, const uint8_t *frame, size_t length);

// Writes all but the MIC.
void frame_emit(const struct header *header, const uint8_t *payload, uint8_t *frame);

#endif
