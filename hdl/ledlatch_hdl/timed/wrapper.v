`timescale 1ps / 1ps
/* verilator lint_off BLKSEQ */ // behavioural code, whose order of assignments is deliberate
/* verilator lint_off SYNCASYNCNET */ // the checks watch clocks and data alike
/* verilator lint_off MULTIDRIVEN */ // events in flight land from processes of their own
/* verilator lint_off UNUSEDPARAM */ // those about X mean nothing where there is no X
/* verilator lint_off UNUSEDSIGNAL */ // nor do the variables that track it
/* verilator lint_off ZERODLY */ // a delay is a variable, and is zero at power-up

module ${part.name}_timed #(
  parameter FATAL = 0,          // end the simulation, with a failure, at the first violation
  parameter X_ON_VIOLATION = 1, // a violation leaves the bits it affects unknown
% for rule in waivable
  parameter WAIVE_${rule | upper} = 0,
% endfor
  parameter CHAINED = 0         // the serial input comes from a chip like this: report a bit that misses its clock
% if part.serial_pins[1:]
                                // (1 if it comes from that chip's ${part.serial}, and 2 if from its ${part.late_serial})
% endif
) (
${ports}
);
  /*verilator no_inline_module*/ // inlined, Verilator 5.006 gives our delays the bench's timescale
  integer violations = 0;

  // Minimum times and maximum delays, in picoseconds.
% for figure, ps in figures.items()
  localparam ${figure | upper} = ${ps};${marks.get(figure, "")}
% endfor
${""}
${inputs}
${checks}
  wire [${part.bits - 1}:0] core_parallel;
% for output in part.serial_outputs
  wire core_${output.target};
% endfor
  ${part.name}_timed_core core (
% for pin in part.pins
    .${pin}(core_${pin}),
% endfor
    .${part.parallel}(core_parallel),
% for output in part.serial_outputs
    .${output.pin}(core_${output.target})${"" if loop.last else ","}
% endfor
  );

${warnings}
${unknowns}
${delays -}
endmodule

${transport}
${core -}

// Keep our timescale out of the files that follow. In Verilator this would lose our precision too.
`ifndef VERILATOR
`resetall
`endif
