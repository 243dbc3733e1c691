// AES-128 (FIPS 197) for the engine on a desktop, in the shape of struct port's encrypt.
#ifndef SOFTWARE_AES_H
#define SOFTWARE_AES_H

#include "port.h"

void software_aes(void *board, const uint8_t key[AES_BLOCK], uint8_t block[AES_BLOCK]);

#endif
