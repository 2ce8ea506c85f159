/* nRF51822: 256 KiB of flash in pages of 1 KiB, and 16 KiB of RAM. */
MEMORY
{
  FLASH   : ORIGIN = 0x00000000, LENGTH = 126K
  SCRIPTS : ORIGIN = 0x0001f800, LENGTH = 130K
  /* The stack lies below the statics, so that it would fault rather than overwrite them. */
  STACK   : ORIGIN = 0x20000000, LENGTH = 6K
  RAM     : ORIGIN = 0x20001800, LENGTH = 10K
}

_scripts_start = ORIGIN(SCRIPTS);
_scripts_end = ORIGIN(SCRIPTS) + LENGTH(SCRIPTS);
_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
