  // ---- Warnings. Each is printed once, and none counts as a violation.

  // Without a timescale, Icarus runs a bench in seconds and Verilator in picoseconds.
  initial begin
    wait (started);
    @(posedge core_${clock});
    if ($realtime < 1.5) @(posedge core_${clock});
    if ($realtime < 1000 || ($time - 1) % 64'd1_000_000_000_000 == 0)
      $display("LEDLATCH WARNING timescale in %0s: the first clock comes at %0.3f ns, so the bench seems to have no `timescale",
               path, ($realtime - 1) / 1000);
  end

  // A pin that returns to its settled level has pulsed within one instant, unless it left 1 ps before.
% for pin in watched
  real runt_${pin}_at = -1.0;
  reg runt_${pin} = 0;
  event ${pin}_returns;
  always @(posedge ${pin}) if (pins[LEVEL][${pin | upper}]) -> ${pin}_returns;
  always @(negedge ${pin}) if (!pins[LEVEL][${pin | upper}]) -> ${pin}_returns;
  always @(${pin}_returns) if (${pin} == instant[${pin | upper}] && !runt_${pin} && known[${pin | upper}]) begin
    runt_${pin}_at = $realtime;
    #2 runt_${pin} = at[${pin | upper}_RISE] != runt_${pin}_at && at[${pin | upper}_FALL] != runt_${pin}_at;
    if (runt_${pin})
      $display("LEDLATCH WARNING runt_${pin} in %0s at %0.3f ns: a zero-width pulse, ignored here, is a runt on a board",
               path, runt_${pin}_at / 1000);
  end
% endfor
