ENTRY(_start)
PHDRS { text PT_LOAD FLAGS(1); data PT_LOAD FLAGS(6); }
SECTIONS {
  .text 0x10000 : { *(.text*) } :text
  .data 0x100000 : { *(.rodata* .data* .bss*) . = ALIGN(8) + 0x40000; stack_top = .; } :data
}
