"""Each family of microcontrollers: which peripheral can take which pin, and the registers that say so."""

from .peripherals import (
    ABSENT,
    Family,
    SpiPins,
    Timer,
    UndrawnPeripheral,
    bits,
    timer_8_bit,
    timer_16_bit,
    undrawn,
)

# The addresses that every ATmega here shares, where it has the register at all.
PINA, PINH = 0x20, 0x100  # each port has a PIN, a DDR and a PORT register, and the next port follows
_REGISTERS_A_PORT = 3
TCCR0A, TCCR1A, TCCR2A, TCCR3A, TCCR4A, TCCR5A = 0x44, 0x80, 0xB0, 0x90, 0xA0, 0x120
UCSRA_OF_USART = (0xC0, 0xC8, 0xD0, 0x130)  # UCSRB and UCSRC follow it
MCUCR, PUD = 0x55, 4
CLKPR, CLKPS = 0x61, (0, 1, 2, 3)
XMCRA, SRE = 0x74, 7
ASSR, AS2 = 0xB6, 5
TWCR, TWEN = 0xBC, 2
RXEN, TXEN = 4, 3  # in UCSRB
UMSEL = (6, 7)  # in UCSRC

# The ATmega32U4's timer 4, which is like no other.
U4_TCCR4A, COM4A, COM4B = 0xC0, (6, 7), (4, 5)
U4_TCCR4C, COM4D = 0xC2, (2, 3)

# The ATtiny25, 45 and 85.
TINY_PINB = 0x36
TINY_TCCR0A, TINY_TCCR0B, TINY_TCNT0, TINY_OCR0A, TINY_OCR0B = 0x4A, 0x53, 0x52, 0x49, 0x48
TINY_TCCR1, COM1A = 0x50, (4, 5)
TINY_GTCCR, COM1B = 0x4C, (4, 5)
TINY_USICR, USIWM = 0x2D, (4, 5)
TINY_CLKPR = 0x46
TINY_PUD = 6  # in MCUCR, which is where an ATmega has it


def _ports(letters: str) -> dict[str, int]:
    addresses = {
        letter: first + _REGISTERS_A_PORT * place
        for first, run in ((PINA, "ABCDEFG"), (PINH, "HJKL"))
        for place, letter in enumerate(run)
    }
    return {letter: addresses[letter] for letter in letters}


def _prescaler(clkpr: int) -> UndrawnPeripheral:
    return UndrawnPeripheral(name="the system clock's prescaler", pin="", enable=bits(clkpr, *CLKPS))


def _twi(pins: str) -> list[UndrawnPeripheral]:
    return undrawn("the TWI (I2C) unit", pins, bits(TWCR, TWEN))


def _asynchronous_timer_2(pins: str) -> list[UndrawnPeripheral]:
    return undrawn("timer 2 on its own crystal", pins, bits(ASSR, AS2))


def _usart(number: int, rx: str, tx: str, xck: str) -> list[UndrawnPeripheral]:
    ucsrb, ucsrc = UCSRA_OF_USART[number] + 1, UCSRA_OF_USART[number] + 2
    return [
        UndrawnPeripheral(name=f"the receiver of USART{number}", pin=rx, enable=bits(ucsrb, RXEN)),
        UndrawnPeripheral(name=f"the transmitter of USART{number}", pin=tx, enable=bits(ucsrb, TXEN)),
        UndrawnPeripheral(name=f"the clock of USART{number}", pin=xck, enable=bits(ucsrc, *UMSEL)),
    ]


def _whole_port(letter: str) -> str:
    return " ".join(f"P{letter}{bit}" for bit in range(8))


#: The ATmega48, 88, 168 and 328.
MEGA_X8 = Family(
    ports=_ports("BCD"),
    spi=SpiPins(ss="PB2", mosi="PB3", miso="PB4", sck="PB5"),
    timers=(
        timer_8_bit(TCCR0A, "PD6 PD5"),
        timer_16_bit(TCCR1A, "PB1 PB2"),
        timer_8_bit(TCCR2A, "PB3 PD3", fine_dividers=True),
    ),
    undrawn=(
        _prescaler(CLKPR),
        *_twi("PC4 PC5"),
        *_asynchronous_timer_2("PB3 PD3"),
        *_usart(0, rx="PD0", tx="PD1", xck="PD4"),
    ),
    pull_up_disable=bits(MCUCR, PUD),
)

#: The ATmega164, 324, 644 and 1284.
MEGA_X4 = Family(
    ports=_ports("ABCD"),
    spi=SpiPins(ss="PB4", mosi="PB5", miso="PB6", sck="PB7"),
    timers=(
        timer_8_bit(TCCR0A, "PB3 PB4"),
        timer_16_bit(TCCR1A, "PD5 PD4"),
        timer_8_bit(TCCR2A, "PD7 PD6", fine_dividers=True),
        timer_16_bit(TCCR3A, "PB6 PB7"),
    ),
    undrawn=(
        _prescaler(CLKPR),
        *_twi("PC0 PC1"),
        *_asynchronous_timer_2("PD7 PD6"),
        *_usart(0, rx="PD0", tx="PD1", xck="PB0"),
        *_usart(1, rx="PD2", tx="PD3", xck="PD4"),
    ),
    pull_up_disable=bits(MCUCR, PUD),
)

#: The ATmega1280 and 2560.
MEGA_X0 = Family(
    ports=_ports("ABCDEFGHJKL"),
    spi=SpiPins(ss="PB0", mosi="PB2", miso="PB3", sck="PB1"),
    timers=(
        timer_8_bit(TCCR0A, "PB7 PG5"),
        timer_16_bit(TCCR1A, "PB5 PB6 PB7"),
        timer_8_bit(TCCR2A, "PB4 PH6", fine_dividers=True),
        timer_16_bit(TCCR3A, "PE3 PE4 PE5"),
        timer_16_bit(TCCR4A, "PH3 PH4 PH5"),
        timer_16_bit(TCCR5A, "PL3 PL4 PL5"),
    ),
    undrawn=(
        _prescaler(CLKPR),
        *_twi("PD0 PD1"),
        *_asynchronous_timer_2("PB4 PH6"),
        *_usart(0, rx="PE0", tx="PE1", xck="PE2"),
        *_usart(1, rx="PD2", tx="PD3", xck="PD5"),
        *_usart(2, rx="PH0", tx="PH1", xck="PH2"),
        *_usart(3, rx="PJ0", tx="PJ1", xck="PJ2"),
        *undrawn("the memory bus", f"{_whole_port('A')} {_whole_port('C')} PG0 PG1 PG2", bits(XMCRA, SRE)),
    ),
    pull_up_disable=bits(MCUCR, PUD),
)

#: The ATmega32U4.
MEGA_U4 = Family(
    ports=_ports("BCDEF"),
    spi=SpiPins(ss="PB0", mosi="PB2", miso="PB3", sck="PB1"),
    timers=(
        timer_8_bit(TCCR0A, "PB7 PD0"),
        timer_16_bit(TCCR1A, "PB5 PB6 PB7"),
        timer_16_bit(TCCR3A, "PC6"),
    ),
    undrawn=(
        _prescaler(CLKPR),
        *_twi("PD0 PD1"),
        *_usart(1, rx="PD2", tx="PD3", xck="PD5"),
        *undrawn("timer 4", "PC7 PC6", bits(U4_TCCR4A, *COM4A)),
        *undrawn("timer 4", "PB6 PB5", bits(U4_TCCR4A, *COM4B)),
        *undrawn("timer 4", "PD7 PD6", bits(U4_TCCR4C, *COM4D)),
    ),
    pull_up_disable=bits(MCUCR, PUD),
)

#: The ATtiny25, 45 and 85.
TINY_X5 = Family(
    ports={"B": TINY_PINB},
    spi=None,
    timers=(
        Timer(
            tccra=TINY_TCCR0A,
            tccrb=TINY_TCCR0B,
            force=TINY_TCCR0B,
            tcnt=TINY_TCNT0,
            icr=ABSENT,
            fine_dividers=False,
            outputs={TINY_OCR0A: "PB0", TINY_OCR0B: "PB1"},
        ),
    ),
    undrawn=(
        _prescaler(TINY_CLKPR),
        *undrawn("timer 1", "PB1 PB0", bits(TINY_TCCR1, *COM1A)),
        *undrawn("timer 1", "PB4 PB3", bits(TINY_GTCCR, *COM1B)),
        *undrawn("the USI", "PB0 PB1 PB2", bits(TINY_USICR, *USIWM)),
    ),
    pull_up_disable=bits(MCUCR, TINY_PUD),
)
