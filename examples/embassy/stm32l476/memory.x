MEMORY
{
  /* Bank 1. The updater has the last 144K of bank 2: see SETTINGS and LAYOUT in src/main.rs. */
  FLASH : ORIGIN = 0x08000000, LENGTH = 512K
  RAM   : ORIGIN = 0x20000000, LENGTH = 96K
}
