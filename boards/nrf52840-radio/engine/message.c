#include "message.h"

#include "timing.h"

enum {
    START = 0xA5,

    // A message is written in one piece, so a pause inside one means that bytes were lost.
    LONGEST_PAUSE = 20 * MILLISECOND,
};

// CRC-32 of IEEE 802.3, four bits at a time.
static uint32_t crc32(const uint8_t *bytes, size_t count)
{
    static const uint32_t table[16] = {
        0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
        0xEDB88320, 0xF00F9344, 0xD6D6A3E8, 0xCB61B38C, 0x9B64C2B0, 0x86D3D2D4, 0xA00AE278, 0xBDBDF21C,
    };
    uint32_t crc = UINT32_MAX;
    for (size_t at = 0; at < count; at++) {
        crc ^= bytes[at];
        crc = (crc >> 4) ^ table[crc & 15];
        crc = (crc >> 4) ^ table[crc & 15];
    }
    return ~crc;
}

static uint8_t header_check(const uint8_t *header)
{
    return (uint8_t)(0xFF ^ header[1] ^ header[2] ^ header[3]);
}

size_t decoder_feed(struct decoder *decoder, const uint8_t *bytes, size_t count, int64_t now)
{
    size_t kept = decoder->end - decoder->start;
    if (kept > 0 && now - decoder->last_bytes_at > LONGEST_PAUSE) {
        decoder->errors++;
        kept = 0;
    }
    if (decoder->start > 0) {
        memmove(decoder->buffer, decoder->buffer + decoder->start, kept);
    }

    size_t taken = count < MESSAGE_MAX_LENGTH - kept ? count : MESSAGE_MAX_LENGTH - kept;
    memcpy(decoder->buffer + kept, bytes, taken);
    decoder->start = 0;
    decoder->end = kept + taken;
    decoder->last_bytes_at = now;
    return taken;
}

bool decoder_next(struct decoder *decoder, struct message *message)
{
    while (decoder->end - decoder->start >= MESSAGE_HEADER_LENGTH) {
        const uint8_t *header = decoder->buffer + decoder->start;
        size_t length = read16(header + 2), checked = MESSAGE_HEADER_LENGTH + length;
        if (header[0] == START && header[4] == header_check(header) && length <= MESSAGE_MAX_PAYLOAD) {
            if (decoder->end - decoder->start < MESSAGE_OVERHEAD + length) {
                return false;
            }
            if (read32(header + checked) == crc32(header, checked)) {
                *message = (struct message){header[1], header + MESSAGE_HEADER_LENGTH, length};
                decoder->start += MESSAGE_OVERHEAD + length;
                return true;
            }
        }

        decoder->errors++;
        do {
            decoder->start++;
        } while (decoder->start < decoder->end && decoder->buffer[decoder->start] != START);
    }
    return false;
}

size_t message_seal(uint8_t *buffer, unsigned control, size_t payload_length)
{
    size_t checked = MESSAGE_HEADER_LENGTH + payload_length;
    buffer[0] = START;
    buffer[1] = (uint8_t)control;
    write_integer(buffer + 2, 2, payload_length);
    buffer[4] = header_check(buffer);
    write_integer(buffer + checked, MESSAGE_CHECKSUM_LENGTH, crc32(buffer, checked));
    return MESSAGE_OVERHEAD + payload_length;
}
