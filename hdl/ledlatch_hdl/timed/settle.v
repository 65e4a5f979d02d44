// An enable acts at once and a register a step later: the state between them never existed.
settling <= 1; @(settling);
settling <= 2; @(settling);
settling <= 0; @(settling);
