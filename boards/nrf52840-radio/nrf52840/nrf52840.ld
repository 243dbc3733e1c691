/* The Makefile defines FLASH_START. The image may take 32 KB, and the link fails beyond that. */
MEMORY
{
    FLASH (rx) : ORIGIN = FLASH_START, LENGTH = 32K

    /* The first eight bytes belong to the Dongle's master boot record. */
    RAM (rw) : ORIGIN = 0x20000008, LENGTH = 256K - 8
}

ENTRY(reset)

SECTIONS
{
    .text : {
        KEEP(*(.vectors))
        *(.text*)
        *(.rodata*)
        . = ALIGN(8);
    } > FLASH

    /* Below the data, so that an overflow runs out of RAM and faults rather than damaging it. */
    .stack (NOLOAD) : ALIGN(8) {
        . += 4K;
        stack_top = .;
    } > RAM

    .data : { *(.data*) } > RAM AT > FLASH
    .bss (NOLOAD) : { *(.bss*) *(COMMON) } > RAM

    data_image = LOADADDR(.data);
    data_start = ADDR(.data);
    data_size = SIZEOF(.data);
    bss_start = ADDR(.bss);
    bss_size = SIZEOF(.bss);

    /DISCARD/ : { *(.ARM.exidx*) }
}
