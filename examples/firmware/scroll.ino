// Text that scrolls across a P10 panel. Timer 1's interrupt scans the rows, and loop() only moves the text.
#include <SPI.h>

const byte ADDRESS_A = 6, ADDRESS_B = 7, LATCH = 8, ENABLE = 9;
// "LED", a column of seven pixels in each byte, with the top one in bit 0. Each is drawn two rows tall.
const byte TEXT[] = {0x7F, 0x40, 0x40, 0x40, 0x40, 0, 0x7F, 0x49, 0x49, 0x49, 0x41, 0, 0x7F, 0x41, 0x41, 0x22, 0x1C, 0, 0, 0};
const byte TEXT_WIDTH = 2 * sizeof TEXT;

byte pictures[2][16][4];  // by y, with the leftmost pixel in the highest bit
volatile byte shown, wanted;

ISR(TIMER1_COMPA_vect) {
  static byte row;
  if (row == 0) shown = wanted;  // only between scans, so that no picture is torn
  for (byte column = 0; column < 4; column++)
    for (int y = row + 12; y >= 0; y -= 4) SPI.transfer(~pictures[shown][y][column]);
#ifndef NO_BLANKING  // without this, the planted fault: the new word is lit on the old row
  digitalWrite(ENABLE, LOW);
#endif
  digitalWrite(LATCH, HIGH);
  digitalWrite(LATCH, LOW);
  digitalWrite(ADDRESS_A, row & 1);
  digitalWrite(ADDRESS_B, row >> 1);
  digitalWrite(ENABLE, HIGH);
  row = (row + 1) % 4;
}

void setup() {
  for (byte pin = ADDRESS_A; pin <= ENABLE; pin++) pinMode(pin, OUTPUT);
  SPI.begin();
  TCCR1A = 0;
  TCCR1B = _BV(WGM12) | _BV(CS11);  // count to OCR1A at 2 MHz
  OCR1A = 999;                      // a row every 500 us
  TIMSK1 = _BV(OCIE1A);
}

void loop() {
  static byte offset;
  byte hidden = !shown;
  memset(pictures[hidden], 0, sizeof pictures[hidden]);
  for (byte x = 0; x < 32; x++) {
    byte column = TEXT[(x + offset) % TEXT_WIDTH / 2];
    for (byte y = 1; y < 15; y++)
      if (column >> (y - 1) / 2 & 1) pictures[hidden][y][x / 8] |= 0x80 >> x % 8;
  }
  wanted = hidden;
  offset = (offset + 1) % TEXT_WIDTH;
  delay(50);
}
