/* The level of each watched pin, and the rows that report it: the cycle, and a code of two bits for each pin.
   Up to NARROW_PINS, the two share one 64-bit number. For more, each has its own. */
#include "glue.h"

#include <stdio.h>

#define ROWS 32768
#define NARROW_PINS 8
#define DDR(pin) (avr->data[(pin) / 8 + 1] >> (pin) % 8 & 1)
#define PORT(pin) (avr->data[(pin) / 8 + 2] >> (pin) % 8 & 1)

static struct { pin_t pin; int latches_at, level; } pins[32];
/* A stranger is a peripheral that we do not draw. It has its pin while any bit of `mask` is set. */
static struct { int address, mask, number, told; pin_t pin; } strangers[128];
static int ports[16]; /* the address of each PIN register */
static int pin_count, port_count, stranger_count, pud_address, pud_mask;
static uint64_t rows[ROWS];
static int row_count;
static uint64_t shown = -1;
static cycle_t shown_at, first_early;
static long early_latches;

void pins_add(void) {
    pin_t pin = pins[pin_count].pin = argument();
    pins[pin_count].latches_at = argument(); /* -1 unless it is the latch of a chain that SPI clocks */
    pins[pin_count++].level = UNKNOWN;
    for (int offset = 0; offset < 3; offset++) on_write(pin / 8 + offset, NULL, NULL, 0);
}

void pins_add_port(void) { ports[port_count++] = argument(); }

void pins_add_stranger(void) {
    __typeof__(strangers[0]) *stranger = &strangers[stranger_count++];
    stranger->number = argument();
    stranger->pin = argument();
    stranger->address = argument();
    stranger->mask = argument();
    on_write(stranger->address, NULL, NULL, 0);
}

void pins_set_pull_up_disable(void) {
    pud_address = argument();
    pud_mask = argument();
    on_write(pud_address, NULL, NULL, 0);
}

static int as_input(pin_t pin) { return PORT(pin) && !(avr->data[pud_address] & pud_mask) ? HIGH : UNKNOWN; }

int pin_floats(pin_t pin) { return !DDR(pin) && as_input(pin) == UNKNOWN; }

static int level_of(pin_t pin, cycle_t when) {
    int level = spi_level(pin);
    if (level == AS_INPUT || !DDR(pin)) return as_input(pin);
    if (level == FROM_PORT) level = timers_level(pin, when);
    return level == FROM_PORT ? PORT(pin) : level;
}

static void put(cycle_t when, uint64_t code) {
    if (row_count == ROWS) fwrite(rows, sizeof *rows, ROWS, stdout), row_count = 0;
    shown_at = when > shown_at ? when : shown_at;
    shown = code;
    if (pin_count > NARROW_PINS) rows[row_count++] = shown_at;
    rows[row_count++] = pin_count > NARROW_PINS ? code : shown_at << 2 * NARROW_PINS | code;
}

void pins_show(cycle_t when) {
    uint64_t code = 0;
    for (int slot = 0; slot < pin_count; slot++) {
        int level = level_of(pins[slot].pin, when);
        for (int index = 0; index < stranger_count; index++) {
            __typeof__(strangers[0]) *stranger = &strangers[index];
            if (!(avr->data[stranger->address] & stranger->mask)) continue;
            if (!stranger->told) tell("stranger", when, stranger->number);
            stranger->told = 1;
            if (stranger->pin == pins[slot].pin) level = UNKNOWN;
        }
        int latches = level == pins[slot].latches_at && pins[slot].level == !level;
        if (latches && spi_is_sending() && when >= judged_from && !early_latches++) first_early = when;
        code |= (uint64_t)(pins[slot].level = level) << 2 * slot;
    }
    if (code != shown) put(when, code);
}

void pins_finish(cycle_t when) {
    put(when, shown);
    fwrite(rows, sizeof *rows, row_count, stdout);
    if (early_latches) tell("early_latch", first_early, early_latches);
    for (int index = 0; index < port_count; index++)
        for (pin_t pin = 8 * ports[index]; pin < 8 * ports[index] + 8; pin++)
            if (DDR(pin)) tell("output", when, pin);
}
