/* What the blinker needs of its board. The callbacks of pmachine among these have no use for their context. */

#ifndef BOARD_H
#define BOARD_H

#include "pmachine.h"

enum { FLASH_BYTES = 64 * 1024, SECTOR_BYTES = 1024 };

void board_start(void);
/* Waits for a millisecond at most. */
void board_sleep(void);
uint32_t board_millis(void *context);
void board_log(const char *first, const char *second);
void board_led(bool lit);

/* The link to the desktop. `board_receive` says whether a byte had come. */
bool board_receive(uint8_t *byte);
void board_send(void *context, const uint8_t *bytes, size_t length);

pm_flash board_flash(void);

#endif
