/* qemu's mps2-an386. The stack comes first in RAM, so that it cannot grow into the data. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 2M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 548K
}
ENTRY(reset)
SECTIONS {
    .text : {
        LONG(stack_end)
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > FLASH
    .stack (NOLOAD) : { stack_start = .; . += 32K; stack_end = .; } > RAM
    .data : { data_start = .; *(.data .data.*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    data_image = LOADADDR(.data);
    .bss (NOLOAD) : { bss_start = .; *(.bss .bss.* COMMON) . = ALIGN(4); bss_end = .; } > RAM
    /DISCARD/ : { *(.ARM.exidx*) *(.ARM.extab*) }
}
