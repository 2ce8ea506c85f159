MEMORY
{
  BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
  /* The last 144K of the 2048K are the updater's: see SETTINGS and LAYOUT in src/main.rs. */
  FLASH : ORIGIN = 0x10000100, LENGTH = 1904K - 0x100
  RAM   : ORIGIN = 0x20000000, LENGTH = 256K
}
