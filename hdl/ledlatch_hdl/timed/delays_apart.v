% set top = part.bits - 1
  // Outputs that change together may have different delays, so each has a path of its own.
  reg [${top}:0] levels;
  always @(core_parallel or started) begin
    ${settle | indent(4)}
    ${choose_parallel_delays | indent(4)}
    levels = core_parallel;
  end

  generate
    for (stage = 0; stage <= ${top}; stage = stage + 1) begin : pad
      ${part.name}_timed_transport path (${delay_of("on", "stage")}, ${delay_of("off", "stage")}, levels[stage], ${part.parallel}[stage]);
    end
  endgenerate
