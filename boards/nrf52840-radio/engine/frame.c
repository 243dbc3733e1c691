#include "frame.h"

#include "bytes.h"

enum {
    FIRST_BYTE = 0x41,
    SHORT_ADDRESSES = 0x88,
    LONG_DESTINATION_BIT = 0x04,
    LONG_SOURCE_BIT = 0x40,
    NETWORK_KEY_BIT = 0x08,
    DESTINATION_OFFSET = 5,
};

size_t frame_payload_offset(const struct header *header)
{
    return DESTINATION_OFFSET + address_length(header->destination) + address_length(header->source) + 1;
}

size_t frame_mic_offset(const struct header *header)
{
    return frame_payload_offset(header) + header->payload_length;
}

bool frame_parse(struct header *header, const uint8_t *frame, size_t length)
{
    if (length < FRAME_SHORT_HEADER_LENGTH + MIC_LENGTH || length > FRAME_MAX_LENGTH || frame[0] != FIRST_BYTE
        || (frame[1] & ~(LONG_DESTINATION_BIT | LONG_SOURCE_BIT)) != SHORT_ADDRESSES) {
        return false;
    }
    header->destination.is_long = (frame[1] & LONG_DESTINATION_BIT) != 0;
    header->source.is_long = (frame[1] & LONG_SOURCE_BIT) != 0;
    size_t payload = frame_payload_offset(header), destination_length = address_length(header->destination);
    if (length < payload + MIC_LENGTH) {
        return false;
    }

    header->payload_length = (uint8_t)(length - payload - MIC_LENGTH);
    header->sequence = frame[2];
    header->network_id = (uint16_t)read_little_endian(frame + 3, 2);
    header->destination.value = read_little_endian(frame + DESTINATION_OFFSET, destination_length);
    header->source.value =
        read_little_endian(frame + DESTINATION_OFFSET + destination_length, address_length(header->source));
    uint8_t specifier = frame[payload - 1];
    header->priority = (specifier >> 4) & 3;
    header->uses_network_key = (specifier & NETWORK_KEY_BIT) != 0;
    header->type = specifier & 7;
    return header->type <= FRAME_DISCONNECT || header->type == FRAME_DATA;
}

static uint8_t *emit_address(uint8_t *at, struct address address)
{
    write_little_endian(at, address_length(address), address.value);
    return at + address_length(address);
}

void frame_emit(const struct header *header, const uint8_t *payload, uint8_t *frame)
{
    frame[0] = FIRST_BYTE;
    frame[1] = SHORT_ADDRESSES | (header->destination.is_long ? LONG_DESTINATION_BIT : 0)
               | (header->source.is_long ? LONG_SOURCE_BIT : 0);
    frame[2] = header->sequence;
    write_little_endian(frame + 3, 2, header->network_id);
    uint8_t *at = emit_address(emit_address(frame + DESTINATION_OFFSET, header->destination), header->source);
    *at = (uint8_t)(header->priority << 4 | (header->uses_network_key ? NETWORK_KEY_BIT : 0) | header->type);
    memcpy(at + 1, payload, header->payload_length);
}
