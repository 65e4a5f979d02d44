/* simavr runs the CPU. We watch its register writes, and draw the pins that it does not: SPI and PWM. */
#include <simavr/sim_avr.h>
#include <stdint.h>

typedef avr_cycle_count_t cycle_t;
typedef int pin_t; /* the address of its PIN register times 8, plus its bit; 0 for none */
typedef void (*write_hook_t)(cycle_t when, int address, uint8_t value, void *context);

#define NEVER ((cycle_t)-1)
enum { LOW, HIGH, UNKNOWN, FROM_PORT, AS_INPUT };

extern avr_t *avr;
extern cycle_t judged_from; /* misuse of the SPI unit before this is not told */

/* main.c. A hook runs after simavr's own handler, unless it `replaces` that. */
void on_write(int address, write_hook_t hook, void *context, int replaces);
void advance(cycle_t until);
void tell(const char *what, cycle_t when, long detail);
long argument(void);

/* pins.c */
void pins_add(void);
void pins_add_port(void);
void pins_add_stranger(void);
void pins_set_pull_up_disable(void);
int pin_floats(pin_t pin);
void pins_show(cycle_t when);
void pins_finish(cycle_t when);

/* spi.c */
void spi_add(void);
int spi_level(pin_t pin);
int spi_is_sending(void);
extern cycle_t spi_next;
void spi_step(void);

/* timers.c */
void timers_add(void);
int timers_level(pin_t pin, cycle_t when);
cycle_t timers_next(void);
void timers_step(cycle_t when);
