/* nRF51822: 256 KiB of flash in pages of 1 KiB, and 16 KiB of RAM. */
MEMORY
{
  FLASH   : ORIGIN = 0x00000000, LENGTH = 122K
  SCRIPTS : ORIGIN = 0x0001e800, LENGTH = 134K
  /* The stack lies below the statics, so that it would fault rather than overwrite them. `build.rs` has its size. */
  STACK   : ORIGIN = 0x20000000, LENGTH = _stack_bytes
  RAM     : ORIGIN = 0x20000000 + _stack_bytes, LENGTH = 16K - _stack_bytes
}

_scripts_start = ORIGIN(SCRIPTS);
_scripts_end = ORIGIN(SCRIPTS) + LENGTH(SCRIPTS);
_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
