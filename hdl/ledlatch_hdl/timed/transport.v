`ifndef VERILATOR
// A transport delay. No pulse is swallowed for being short, but a change that has been
// overtaken by a newer one is dropped.
module ${part.name}_timed_transport (input wire [31:0] on_delay, off_delay, input wire level, output wire late);
  localparam SENT = 0, ARRIVED = 1, LANDED = 2;
  reg [40:0] change [0:2]; // {the change's number, level}
  reg [39:0] count [0:0];
  reg [40:0] arriving;
  reg landed;
  initial {count[0], change[LANDED]} = {80'd0, 1'bx};
  always @(level) begin
    count[0] = count[0] + 1'b1;
    change[SENT] = {count[0], level};
    if (change[SENT][0] === 1'bz) arriving <= #(off_delay - 1) change[SENT];
    else arriving <= #(on_delay - 1) change[SENT];
  end
  always @(arriving) begin
    change[ARRIVED] = arriving;
    if (change[ARRIVED] === change[SENT]) change[LANDED] = change[ARRIVED]; // as usual, none is newer
    else if (change[ARRIVED][40:1] > change[LANDED][40:1]) change[LANDED] = change[ARRIVED];
    landed = change[LANDED][0];
  end
  assign late = landed;
endmodule
`endif
