
% if power_up is none
// Amaranth has no latch, so this one primitive is written in Verilog.
% else
// The same, with a power-up value.
% endif
module ${name}_latch${"_of_code" if power_up is not none else ""} (input wire open, input wire [${bits - 1}:0] d, output reg [${bits - 1}:0] q);
  /* verilator lint_off LATCH */ // a latch is what the chip has
  always @* if (open) q = d;
% if power_up is not none
  initial q = ${bits}'h${"%x" | format(power_up)};
% else
`ifdef SYNTHESIS
`elsif FORMAL
`else
  initial if (open) q = d; // always @* need not run at time 0
`endif
% endif
endmodule
