// The chip's regulators and its reset pin, as the Makefile says that the board has them.
#ifndef BOARD_H
#define BOARD_H

// Resets the chip once after it has been erased, since two of the settings are read only then.
void board_start(void);

#endif
