MEMORY
{
  /* The last 144K of the 1024K are the updater's: see SETTINGS and LAYOUT in src/main.rs. */
  FLASH : ORIGIN = 0x00000000, LENGTH = 880K
  RAM   : ORIGIN = 0x20000000, LENGTH = 256K
}
