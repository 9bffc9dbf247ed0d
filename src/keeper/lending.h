/* How a service's child gets a descriptor that another unit's keeper holds. Each side checks the other's user. */
#pragma once

#include "frame.h"

void lending_listen(Fields request);
void lending_wait(void);
/* Waits for the answer. Returns -1 if the lender is gone, or no longer holds the descriptor. */
int lending_borrow(const char *lender, int64_t number);
