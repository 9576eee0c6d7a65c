/* For QEMU's MPS2 boards. The slot starts at 0, and its first 0x200 bytes are MCUboot's header. */

MEMORY {
    FLASH (rx) : ORIGIN = 0x200, LENGTH = 256K - 0x200
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(reset)

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } >FLASH
    .ARM.exidx : { *(.ARM.exidx*) } >FLASH
    .data : ALIGN(4) { data_start = .; *(.data .data.*) . = ALIGN(4); data_end = .; } >RAM AT>FLASH
    .bss (NOLOAD) : { *(.bss .bss.* COMMON) . = ALIGN(8); bss_end = .; end = .; } >RAM
    running = 0;
    data_in_flash = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
