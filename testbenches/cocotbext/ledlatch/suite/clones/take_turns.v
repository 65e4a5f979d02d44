`timescale 1ps / 1ps
// Clocked blocks that wake in one instant run one after another, each seeing all that the one before did.
// Only #0 is used, so every non-blocking assignment still comes after them all.
integer ledlatch_arrivals = 0;
time ledlatch_instant = 0;
task automatic ledlatch_take_turn;
  integer ticket;
  begin
    if ($time != ledlatch_instant) ledlatch_arrivals = 0;
    ledlatch_instant = $time;
    ticket = ledlatch_arrivals;
    ledlatch_arrivals = ticket + 1;
    #0; // until the others have woken too
    repeat (${"ledlatch_arrivals - 1 - ticket" if backwards else "ticket"}) #0;
  end
endtask
