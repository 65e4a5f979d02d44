/* The SPI unit as a master. simavr's moves no pin and ignores the divider, so this one replaces it. */
#include "glue.h"

#include <simavr/avr_spi.h>
#include <string.h>

enum { SPIE = 0x80, SPE = 0x40, DORD = 0x20, MSTR = 0x10, CPOL = 0x08, CPHA = 0x04 }; /* SPCR */
enum { SPIF = 0x80, WCOL = 0x40, SPI2X = 0x01 };                                      /* SPSR */
enum { EDGES = 16 };

cycle_t spi_next = NEVER;
static avr_spi_t *unit;
static pin_t ss, mosi, miso, sck;
static uint8_t control, byte, flags_read;
static int edges = EDGES, half_period, data_level, finishing, told_collision, told_ss;

static int is_master(void) { return (control & (SPE | MSTR)) == (SPE | MSTR); }

int spi_level(pin_t pin) {
    if (!(control & SPE)) return FROM_PORT;
    if (!is_master()) return pin == miso ? UNKNOWN : pin == sck || pin == mosi || pin == ss ? AS_INPUT : FROM_PORT;
    if (pin == sck) return (edges & 1) ^ !!(control & CPOL);
    return pin == mosi ? data_level : pin == miso ? AS_INPUT : FROM_PORT;
}

/* Whether a rising clock of this byte is still to come. */
int spi_is_sending(void) { return edges < EDGES - !(control & CPOL); }

static void present(int bit) { data_level = byte >> (control & DORD ? bit : 7 - bit) & 1; }

void spi_step(void) {
    cycle_t when = spi_next;
    edges++;
    if (edges < EDGES && (edges & 1) == !!(control & CPHA)) present(edges / 2);
    spi_next = edges < EDGES ? when + half_period : NEVER;
    pins_show(when);
}

static cycle_t finished(avr_t *avr, cycle_t when, void *context) {
    finishing = 0;
    avr_raise_interrupt(avr, &unit->spi);
    avr->data[unit->r_spsr] |= SPIF;
    return 0;
}

static void clear_flags_that_were_read(void) {
    if (flags_read & SPIF) avr_clear_interrupt(avr, &unit->spi);
    avr->data[unit->r_spsr] &= ~flags_read;
    flags_read = 0;
}

static uint8_t status_read(avr_t *avr, avr_io_addr_t address, void *context) {
    flags_read = avr->data[address] & (SPIF | WCOL);
    return avr->data[address];
}

static uint8_t data_read(avr_t *avr, avr_io_addr_t address, void *context) {
    clear_flags_that_were_read();
    return 0;
}

static void data_written(cycle_t when, int address, uint8_t value, void *context) {
    static const int halves[] = {2, 8, 32, 64};
    clear_flags_that_were_read();
    if (!is_master() || avr_regbit_get(avr, unit->disabled)) return;
    if (edges < EDGES) {
        avr->data[unit->r_spsr] |= WCOL;
        if (!told_collision && when >= judged_from) tell("collision", when, told_collision = 1);
        return;
    }
    if (finishing) finished(avr, when, NULL);
    if (pin_floats(ss) && !told_ss) tell("ss_floats", when, told_ss = 1);
    byte = value;
    edges = 0;
    half_period = halves[control & 3] >> (avr->data[unit->r_spsr] & SPI2X);
    spi_next = when + half_period;
    if (!(control & CPHA)) present(0);
    finishing = 1; /* the flag follows the last edge by a cycle */
    avr_cycle_timer_register(avr, when - avr->cycle + EDGES * half_period + 1, finished, NULL);
}

static void control_written(cycle_t when, int address, uint8_t value, void *context) {
    avr->data[address] = control = value;
    if (value & SPIE && avr->data[unit->r_spsr] & SPIF) avr_raise_interrupt(avr, &unit->spi);
    if (is_master()) return;
    edges = EDGES, spi_next = NEVER, finishing = 0;
    avr_cycle_timer_cancel(avr, finished, NULL);
}

static void status_written(cycle_t when, int address, uint8_t value, void *context) {
    avr->data[address] = (avr->data[address] & ~SPI2X) | (value & SPI2X);
}

void spi_add(void) {
    ss = argument(), mosi = argument(), miso = argument(), sck = argument();
    for (avr_io_t *io = avr->io_port; io; io = io->next)
        if (!strcmp(io->kind, "spi")) unit = (avr_spi_t *)io;
    on_write(unit->r_spdr, data_written, NULL, 1);
    on_write(unit->r_spcr, control_written, NULL, 1);
    on_write(unit->r_spsr, status_written, NULL, 1);
    avr->io[AVR_DATA_TO_IO(unit->r_spdr)].r.c = data_read;
    avr->io[AVR_DATA_TO_IO(unit->r_spsr)].r.c = status_read;
}
