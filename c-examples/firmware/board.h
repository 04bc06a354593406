// What the program needs from the board.
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>

void board_print(const char *text);
void board_print_number(size_t number);
void board_exit(bool success);

// The most bytes of the stack that have been in use.
size_t board_stack_peak(void);

#endif
