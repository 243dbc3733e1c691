#include "security.h"

#include "timing.h"

// The first byte of CCM's blocks (RFC 3610 2.2 and 2.3): a two-byte length field, a four-byte tag, a header.
enum {
    COUNTER_FLAGS = 0x01,
    FIRST_BLOCK_FLAGS = 0x49,
};

// ASCII "www.hartcomm.org".
static const uint8_t well_known_key[KEY_LENGTH] = {0x77, 0x77, 0x77, 0x2E, 0x68, 0x61, 0x72, 0x74,
                                                   0x63, 0x6F, 0x6D, 0x6D, 0x2E, 0x6F, 0x72, 0x67};

void security_init(struct security *security, const struct port *port)
{
    *security = (struct security){.port = port, .pending_from = NEVER};
}

void security_set_key(struct security *security, const uint8_t *key, int64_t from_asn)
{
    bool now = from_asn == 0;
    memcpy(now ? security->network_key : security->pending_key, key, KEY_LENGTH);
    security->has_network_key |= now;
    security->pending_from = now ? NEVER : from_asn;
}

void security_begin_slot(struct security *security, int64_t asn)
{
    if (asn >= security->pending_from) {
        security_set_key(security, security->pending_key, 0);
    }
}

bool security_uses_network_key(const struct security *security, const struct header *header)
{
    return security->has_network_key && header->type != FRAME_ADVERTISE && !header->source.is_long
           && !header->destination.is_long;
}

// CCM with the whole frame as its header and an empty message.
static uint32_t mic(const struct security *security, const struct header *header, const uint8_t *frame, int64_t asn)
{
    const struct port *port = security->port;
    const uint8_t *key = header->uses_network_key ? security->network_key : well_known_key;
    uint8_t stream[AES_BLOCK] = {COUNTER_FLAGS}, mac[AES_BLOCK];
    write_integer(stream + 1, ASN_LENGTH, (uint64_t)asn);
    write_integer(stream + 1 + ASN_LENGTH, 8, header->source.value);
    memcpy(mac, stream, AES_BLOCK);
    mac[0] = FIRST_BLOCK_FLAGS;
    port->encrypt(port->board, key, stream);
    port->encrypt(port->board, key, mac);

    // The header's two-byte length leads its first block.
    const uint8_t *end = frame + frame_mic_offset(header);
    mac[1] ^= (uint8_t)(end - frame);
    for (size_t at = 2; frame < end; at = 0) {
        while (at < AES_BLOCK && frame < end) {
            mac[at++] ^= *frame++;
        }
        port->encrypt(port->board, key, mac);
    }
    return read32(mac) ^ read32(stream);
}

size_t security_sign(const struct security *security, const struct header *header, uint8_t *frame, int64_t asn)
{
    size_t offset = frame_mic_offset(header);
    write_integer(frame + offset, MIC_LENGTH, mic(security, header, frame, asn));
    return offset + MIC_LENGTH;
}

bool security_verify(const struct security *security, const struct header *header, const uint8_t *frame, int64_t asn)
{
    return read32(frame + frame_mic_offset(header)) == mic(security, header, frame, asn);
}
