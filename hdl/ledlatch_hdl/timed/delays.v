% set top = part.bits - 1
  // ---- Output delays. The pin that acted picks the delay; of several, the longest governs.

  wire [${top}:0] core_floats;
  reg [31:0] on_delay = 0, off_delay = 0;
  reg [1:0] settling = 0;
  genvar stage;

% if leads
  // The delays are those of the slowest output. Where they are staggered, each other is this much sooner.
  localparam [${32 * part.bits - 1}:0] LEADS = {{% for ps in leads | reverse %}32'd${ps}${"" if loop.last else ", "}{% endfor %}};
  reg on_staggered = 0, off_staggered = 0;

% endif
`ifdef VERILATOR
${for_verilator -}
`else
${serial_for_icarus}
${parallel_for_icarus -}
`endif
