/* Usage: glue MCU HZ CYCLES JUDGED_FROM [WORD NUMBER...]... with the flash and then the EEPROM on standard input.
   Pin changes go to standard output, and findings to standard error. emulator.py is the other side. */
#include "glue.h"

#include <simavr/avr_eeprom.h>
#include <simavr/avr_timer.h>
#include <simavr/avr_uart.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BATCH_CYCLES 256
#define JUMP_TO_SELF "\xff\xcf"

avr_t *avr;
cycle_t judged_from;
static char **arguments;
static cycle_t end, bad_opcode = NEVER;

typedef struct watch {
    avr_io_write_t before;
    void *before_context, *context;
    write_hook_t hook;
} watch_t;

long argument(void) { return strtol(*arguments++, NULL, 10); }

void tell(const char *what, cycle_t when, long detail) {
    if (when <= end) fprintf(stderr, "%s %llu %ld\n", what, (unsigned long long)when, detail);
}

void advance(cycle_t until) {
    for (;;) {
        cycle_t tick = timers_next(), when = tick < spi_next ? tick : spi_next;
        if (when > until || when > end) return;
        if (when == spi_next) spi_step();
        if (when == tick) timers_step(when);
    }
}

static void written(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    watch_t *watch = context;
    /* A write takes effect as its instruction ends: OUT takes one cycle, and every other store two. */
    cycle_t when = avr->cycle + ((avr->flash[avr->pc + 1] & 0xf8) == 0xb8 ? 1 : 2);
    advance(when);
    if (watch->before) watch->before(avr, address, value, watch->before_context);
    if (when > end) return;
    if (watch->hook) watch->hook(when, address, value, watch->context);
    pins_show(when);
}

static void store(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) { avr->data[address] = value; }

void on_write(int address, write_hook_t hook, void *context, int replaces) {
    __typeof__(avr->io[0].w) *slot = &avr->io[AVR_DATA_TO_IO(address)].w;
    if (slot->c == written && !hook) return;
    watch_t *watch = malloc(sizeof *watch);
    *watch = (watch_t){replaces ? NULL : slot->c ? slot->c : store, slot->param, context, hook};
    slot->c = written;
    slot->param = watch;
}

static void logged(avr_t *from, const int level, const char *format, va_list values) {
    if (strstr(format, "Invalid Opcode") && bad_opcode == NEVER) bad_opcode = avr->cycle;
}

static void do_not_wait(avr_t *avr, cycle_t cycles) {}

static void *enlarged(void *old, size_t used, size_t size) { return memcpy(calloc(size, 1), old, used); }

static void load(void) {
    /* simavr makes a wild access before it stops, so the whole address space must exist. */
    avr->data = enlarged(avr->data, avr->ramend + 1, 1 << 17);
    avr->flash = enlarged(avr->flash, avr->flashend + 1, 1 << 25);
    avr_eeprom_desc_t eeprom = {.ee = malloc(avr->e2end + 1), .size = avr->e2end + 1};
    if (!fread(avr->flash, avr->flashend + 1, 1, stdin) || !fread(eeprom.ee, eeprom.size, 1, stdin)) exit(3);
    avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (!strcmp(io->kind, "uart")) {
            ((avr_uart_t *)io)->flags = 0;                /* no console, and no real sleep when polled */
            avr->data[((avr_uart_t *)io)->r_ucsrb] = 0; /* simavr starts with the transmitter on */
        }
        if (!strcmp(io->kind, "timer")) /* it would write its compare outputs into PORT */
            for (int output = 0; output < AVR_TIMER_COMP_COUNT; output++) io->irq[TIMER_IRQ_OUT_COMP + output].hook = NULL;
    }
}

static const char *run(void) {
    avr_run_t step = avr->run;
    step(avr);
    if (avr->pc) memcpy(avr->flash, JUMP_TO_SELF, 2); /* whatever restarts the program is caught there */
    avr->run_cycle_limit = BATCH_CYCLES;
    while (avr->cycle < end) {
        step(avr);
        if (avr->run != step) return "watchdog"; /* that is how simavr arranges the reset */
        if (avr->state == cpu_Crashed || bad_opcode != NEVER) return "crash";
        if (avr->state == cpu_Done || (avr->state == cpu_Sleeping && !avr->cycle_timers.timer)) return "asleep";
        if (!avr->pc) return "restart";
    }
    return "done";
}

int main(int count, char **words) {
    avr_global_logger_set(logged);
    if (count < 5 || !(avr = avr_make_mcu_by_name(words[1]))) return 4;
    avr_init(avr);
    arguments = words + 2;
    avr->frequency = argument();
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr->sleep = do_not_wait;
    end = argument();
    judged_from = argument();
    load();
    for (const char *word; (word = *arguments++);) {
        if (!strcmp(word, "pin")) pins_add();
        if (!strcmp(word, "port")) pins_add_port();
        if (!strcmp(word, "pud")) pins_set_pull_up_disable();
        if (!strcmp(word, "stranger")) pins_add_stranger();
        if (!strcmp(word, "spi")) spi_add();
        if (!strcmp(word, "timer")) timers_add();
    }
    pins_show(0);
    const char *ending = run();
    cycle_t last = bad_opcode < avr->cycle ? bad_opcode : avr->cycle;
    if (last > end) last = end, ending = "done";
    advance(last);
    pins_finish(last);
    tell(ending, last, avr->pc);
    return 0;
}
