  // The pins are read 1 ps after they move. All changes of one instant then arrive together,
  // in whatever order the bench made them. The delays below give that picosecond back.
  localparam ${pin_numbers};
  wire [${order | length - 2}:0] seldom = {1'b1, ${order[2:] | reverse | join(", ")}}; // the 1 makes power-up an event
`ifdef VERILATOR
  wire [${order | length}:0] raw = {seldom, ${order[1]}, ${order[0]}};
  reg [${order | length}:0] instant = 0, newest = 0, older = 0;
  real newest_at = -1.0;
  task look;
    begin
      if ($realtime != newest_at) older = newest;
      newest = raw;
      newest_at = $realtime;
      fork
        #1 instant = $realtime == newest_at ? older : newest;
      join_none
    end
  endtask
  always @(raw) look;
  initial begin
    look;
    #1;
    if ($realtime != 1.0) $fatal(1, "LEDLATCH: this Verilator misreads the model's timescale; use 5.006 or later");
  end
`else
  wire [${order | length}:0] #1 instant = {seldom, ${order[1]}, ${order[0]}};
`endif
