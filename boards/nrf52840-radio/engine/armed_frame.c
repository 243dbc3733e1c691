#include "armed_frame.h"

#include "timing.h"

enum {
    FLAGS_OFFSET = 8,
    PEER_COUNT_OFFSET = 13,
    PEERS_OFFSET = ARM_FIXED_LENGTH,
};

static size_t destination_offset(const uint8_t *body)
{
    return PEERS_OFFSET + 2 * (size_t)body[PEER_COUNT_OFFSET];
}

static size_t payload_offset(const uint8_t *body)
{
    return destination_offset(body) + (body[FLAGS_OFFSET] & ARM_LONG_DESTINATION ? 8 : 2);
}

bool armed_frame_is_valid(const uint8_t *body, size_t length)
{
    return body[1] < MAX_ARMED_FRAMES && body[PEER_COUNT_OFFSET] <= MAX_PEERS
           && length >= payload_offset(body) + (body[FLAGS_OFFSET] & ARM_STAMP_ASN ? ASN_LENGTH : 0)
           && length <= payload_offset(body) + FRAME_MAX_PAYLOAD;
}

void armed_frame_load(struct armed_frame *frame, const uint8_t *body, size_t length)
{
    frame->not_before = 0;
    frame->tag = read16(body);
    frame->specifier = body[2];
    frame->rank = body[3];
    frame->birth = read32(body + 4);
    frame->flags = body[FLAGS_OFFSET];
    frame->open_types = body[9];
    frame->superframe = body[10];
    frame->interval = read16(body + 11);
    frame->peer_count = body[PEER_COUNT_OFFSET];
    for (size_t index = 0; index < frame->peer_count; index++) {
        frame->peers[index] = read16(body + PEERS_OFFSET + 2 * index);
    }
    frame->destination.is_long = (frame->flags & ARM_LONG_DESTINATION) != 0;
    frame->destination.value = read_integer(body + destination_offset(body), address_length(frame->destination));
    frame->payload_length = (uint8_t)(length - payload_offset(body));
    memcpy(frame->payload, body + payload_offset(body), frame->payload_length);
}
