/* One section of each kind, as in the kernel's own objects. It unwinds without .eh_frame,
   and finds the padding of a function from the calls to it. */
SECTIONS {
    .text 0 : { *(.text .text.*) }
    .rodata 0 : { *(.rodata .rodata.*) }
    /DISCARD/ : { *(.eh_frame __patchable_function_entries) }
}
