// Sends a word to a chain of two M66312s and dims the LEDs through oe_n. Runs from 50 MHz.
module led_controller (
  input  wire clk,
  input  wire rst,
  input  wire start,
  input  wire [15:0] word,
  input  wire [4:0] brightness, // in sixteenths
  output wire busy,
  output reg sck = 0,
  output reg mosi = 0,
  output reg latch = 0,
  output reg blank = 1
);
  // A bit takes eight cycles, or 160 ns. Data changes in the first, and the clock rises in RISE.
`ifdef PLANT_BUG
  localparam [2:0] RISE = 2; // 40 ns of setup; the chip needs 50
`else
  localparam [2:0] RISE = 4;
`endif

  reg [15:0] bits;
  reg [4:0] slots; // still to come: one for each bit, then one for the latch pulse
  reg [2:0] phase;
  reg [7:0] pwm;
  reg shown; // the chips hold garbage until the first word is latched
  assign busy = slots != 0;

  always @(posedge clk)
    if (rst) begin
      {slots, phase, pwm, shown, sck, latch} <= 0;
      blank <= 1;
    end else begin
      pwm <= pwm + 1;
      blank <= !shown || {1'b0, pwm[7:4]} >= brightness;
      sck <= slots > 1 && phase >= RISE;
      latch <= slots == 1 && phase >= RISE;
      if (busy) begin
        phase <= phase + 1;
        if (phase == 0) {mosi, bits} <= {bits, 1'b0};
        if (phase == 7) slots <= slots - 1;
        if (phase == 7 && slots == 1) shown <= 1;
      end else if (start) begin
        bits <= word;
        slots <= 17;
      end
    end
endmodule
