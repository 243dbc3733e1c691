// Integers in byte strings, most significant byte first unless the name says otherwise.
#ifndef BYTES_H
#define BYTES_H

#include <stddef.h>
#include <stdint.h>

// Freestanding C has no <string.h>, but every compiler demands these of its environment.
void *memcpy(void *restrict to, const void *restrict from, size_t count);
void *memmove(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);

static inline uint16_t read16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t read32(const uint8_t *bytes)
{
    return (uint32_t)read16(bytes) << 16 | read16(bytes + 2);
}

static inline uint64_t read_integer(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t at = 0; at < size; at++) {
        value = value << 8 | bytes[at];
    }
    return value;
}

static inline void write_integer(uint8_t *bytes, size_t size, uint64_t value)
{
    for (; size > 0; value >>= 8) {
        bytes[--size] = (uint8_t)value;
    }
}

static inline uint64_t read_little_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    while (size > 0) {
        value = value << 8 | bytes[--size];
    }
    return value;
}

static inline void write_little_endian(uint8_t *bytes, size_t size, uint64_t value)
{
    for (size_t at = 0; at < size; at++, value >>= 8) {
        bytes[at] = (uint8_t)value;
    }
}

#endif
