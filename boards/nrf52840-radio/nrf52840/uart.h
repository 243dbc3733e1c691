// The serial line to the host. DMA fills one ring and drains another, so no byte waits for the processor.
#ifndef UART_H
#define UART_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void uart_init(void);
void uart_start(void);

// Not while uart_is_sending. What is queued stays so. Until the next start, a start bit raises the GPIO's PORT event.
void uart_stop(void);

// Returns how many bytes it took.
size_t uart_read(uint8_t *bytes, size_t most);

// Whether the next byte to arrive ends clock_wait. So does one that has come since the last uart_read.
void uart_wake_on_byte(bool wake);

// Queues all of the bytes, or none if they do not fit.
void uart_write(const uint8_t *bytes, size_t count);

// Keeps the transmitter going. Call after every wait and every write.
void uart_poll(bool may_send);

bool uart_is_sending(void);

// Whether bytes are queued or being sent.
bool uart_has_output(void);

#endif
