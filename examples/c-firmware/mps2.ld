/* Arm MPS2 with the AN386 image. What stands for its flash is RAM. */
MEMORY
{
  FLASH   (rx) : ORIGIN = 0x00000000, LENGTH = 1M
  SCRIPTS (r)  : ORIGIN = 0x00100000, LENGTH = 64K
  RAM     (rw) : ORIGIN = 0x20000000, LENGTH = 64K
}

ENTRY(on_reset)

_scripts_start = ORIGIN(SCRIPTS);
_stack_start = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS
{
  .text : { KEEP(*(.vectors)) *(.text .text.*) *(.rodata .rodata.*) . = ALIGN(4); } > FLASH
  .data : ALIGN(4) { _data_start = .; *(.data .data.*) . = ALIGN(4); _data_end = .; } > RAM AT > FLASH
  _data_in_flash = LOADADDR(.data);
  .bss (NOLOAD) : ALIGN(4) { _bss_start = .; *(.bss .bss.* COMMON) . = ALIGN(4); _bss_end = .; } > RAM

  /* Nothing unwinds. */
  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}
