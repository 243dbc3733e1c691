// What a program in another language needs beside engine.h to load the engine as a shared library.
#include "engine.h"

size_t engine_size(void);

size_t engine_size(void)
{
    return sizeof(struct engine);
}
