// A counter on the Multi-function shield. It starts at 12.30, and counts up ten times a second.
const byte LATCH = 4, CLOCK = 7, DATA = 8;
const byte SEGMENTS[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F}, POINT = 0x80;

void setup() {
  pinMode(LATCH, OUTPUT);
  pinMode(CLOCK, OUTPUT);
  pinMode(DATA, OUTPUT);
}

void show(byte digit, byte segments) {
  digitalWrite(LATCH, LOW);
  shiftOut(DATA, CLOCK, MSBFIRST, ~segments);
  shiftOut(DATA, CLOCK, MSBFIRST, 1 << digit);
  digitalWrite(LATCH, HIGH);
}

void loop() {
  unsigned count = 1230 + millis() / 100;
  const unsigned WEIGHTS[] = {1000, 100, 10, 1};
  for (byte digit = 0; digit < 4; digit++) {
    show(digit, SEGMENTS[count / WEIGHTS[digit] % 10] | (digit == 1 ? POINT : 0));
#ifndef WAIT_AFTER_THE_SCAN
    delay(1);
#endif
  }
#ifdef WAIT_AFTER_THE_SCAN  // the planted fault: the last digit stays lit meanwhile
  delay(4);
#endif
}
