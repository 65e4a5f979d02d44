
  // It starts in normal mode. No pin shows the current code, so a bench reads it as INSTANCE.code.
  initial {dark, choosing, special, held, coding} = 0;
