// Two timed M66312s in a chain, with no Python. A chain must be clocked more slowly than one chip:
// the first chip's 88 ns delay and the second's 50 ns setup time must fit into a period.
`timescale 1ns / 1ps

module bench;
`ifdef PLANT_BUG
  localparam HALF_PERIOD = 50; // 10 MHz: legal for one chip, too fast for two
`else
  localparam HALF_PERIOD = 72; // just under 7 MHz
`endif
  localparam [15:0] WORD = 16'hBEEF;

  reg a = 0, cks = 0, ckl = 0;
  wire [15:0] leds;
  wire link, unused;
  m66312_timed near (.a(a), .cks(cks), .ckl(ckl), .r_n(1'b1), .oe_n(1'b0), .q(leds[7:0]), .sqh(link));
  m66312_timed far (.a(link), .cks(cks), .ckl(ckl), .r_n(1'b1), .oe_n(1'b0), .q(leds[15:8]), .sqh(unused));

  integer index;
  initial begin
    for (index = 15; index >= 0; index = index - 1) begin
      a = WORD[index];
      #HALF_PERIOD cks = 1;
      #HALF_PERIOD cks = 0;
    end
    ckl = 1;
    #100;
    if (near.violations + far.violations != 0 || leds !== WORD) $fatal(1, "FAIL: the LEDs show %b", leds);
    $display("PASS: the LEDs show %h", leds);
    $finish;
  end
endmodule
