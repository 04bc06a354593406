// Start-up code, and output through semihosting.
#include "board.h"

#include <stdint.h>

extern volatile uint32_t stack_start[], stack_end[], data_start[], data_end[], data_image[],
    bss_start[], bss_end[];

int main(void);

static const uint32_t UNUSED_STACK = 0xc5c5c5c5;

static void semihost(uint32_t operation, uintptr_t argument) {
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xab"
                     :
                     : "r"(operation), "r"(argument)
                     : "r0", "r1", "memory");
}

void board_print(const char *text) { semihost(0x04, (uintptr_t)text); }

void board_print_number(size_t number) {
    if (number >= 10) board_print_number(number / 10);
    const char digit[2] = {(char)('0' + number % 10), 0};
    board_print(digit);
}

void board_exit(bool success) { semihost(0x18, success ? 0x20026 : 0x20023); }

size_t board_stack_peak(void) {
    const volatile uint32_t *word = stack_start;
    while (*word == UNUSED_STACK) word++;
    return (uintptr_t)stack_end - (uintptr_t)word;
}

void reset(void) {
    // Turns on the floating-point unit.
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb; isb");
    for (size_t i = 0; data_start + i < data_end; i++) data_start[i] = data_image[i];
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
    volatile uint32_t *word, *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (word = stack_start; word < top; word++) *word = UNUSED_STACK;
    board_exit(main() == 0);
}

static void fault(void) {
    board_print("the processor faulted\n");
    board_exit(false);
}

// Reset, NMI and HardFault. board.ld puts the initial stack pointer before them.
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault,
                                                                                   fault};
