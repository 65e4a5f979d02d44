% macro arrives(name, input)
  wire ${name};
  ${module}_wire #(${delay_ps(input.delay, input.net)}) ${name}_wire (${name_of(input.net)}, ${name});
%- endmacro
`timescale 1ps / 1ps

module ${module} (
${ports}
);
% for net in netlist.drivers
  wire ${name_of(net)};
% endfor
% for gate in netlist.gates
% set name = name_of(gate.output)
% set arrivals = []

% for input in gate.inputs
% set _ = arrivals.append(name ~ "_" ~ loop.index0)
${arrives(arrivals[-1], input)}
% endfor
  assign ${name} = ${lookup(gate.truth, arrivals)};
% endfor
% for flop in netlist.flip_flops
% set name = name_of(flop.output)

${arrives(name ~ "_d", flop.data)}
${arrives(name ~ "_clock", flop.clock)}
% if flop.force
${arrives(name ~ "_forced", flop.force)}
% endif
  ${module}_flip_flop #(
    .FORCED_BIT(${flop.forced_bit | int}), .SETUP(${flop.setup_ps}), .HOLD(${flop.hold_ps}), .RECOVERY(${flop.recovery_ps}),
    .CLOCK_TO_OUTPUT(${delay_ps(flop.clock_to_output, flop.clock.net)}),
    .FORCE_TO_OUTPUT(${delay_ps(flop.force_to_output, flop.force.net) if flop.force else 0})
  ) ${name}_flop (${name}_d, ${name}_clock, ${name ~ "_forced" if flop.force else "1'b0"}, ${name});
% endfor
% for flops in mode_registers.values()
% for flop in flops
  initial #100_000 ${name_of(flop.output)}_flop.q = 0; // as the FPGA starts it, once the unknowns of time 0 have passed
% endfor
% endfor
% for pin, pad in pads.items()
% set name = "pad$" ~ loop.index0

${arrives(name ~ "_value", pad.value)}
${arrives(name ~ "_enable", pad.enable)}
  assign ${pin} = ${name}_enable ? ${name}_value : 1'bz;
% endfor
endmodule

// A transport delay. An inertial one would swallow the very glitches that we are looking for.
module ${module}_wire #(parameter DELAY = 0) (input wire source, output reg sink);
  always begin
    sink <= #DELAY source;
    @(source);
  end
endmodule

// It becomes unknown if its setup, hold or recovery time is broken.
module ${module}_flip_flop #(
  parameter [0:0] FORCED_BIT = 0,
  parameter SETUP = 0, HOLD = 0, RECOVERY = 0, CLOCK_TO_OUTPUT = 0, FORCE_TO_OUTPUT = 0
) (input wire data, clock, forced, output reg q);
  time data_moved = 0, clocked = 0, released = 0, latest_change = 0;

  // Changes reach the output in the order in which they were made.
  task automatic show(input level, input time due);
    begin
      if (due > latest_change) latest_change = due;
      q <= #(latest_change - $time) level;
    end
  endtask

  always @(posedge clock) if (forced !== 1'b1) begin : take
    reg data_is_late, release_is_late;
    data_is_late = $time < data_moved + SETUP || $time == data_moved;
    release_is_late = $time <= released + RECOVERY && data !== FORCED_BIT;
    clocked = $time;
    show(data_is_late || release_is_late ? 1'bx : data, $time + CLOCK_TO_OUTPUT);
  end

  always @(data) begin
    data_moved = $time;
    if ($time <= clocked + HOLD && forced !== 1'b1) show(1'bx, $time + CLOCK_TO_OUTPUT);
  end

  always @(forced)
    if (forced) show(FORCED_BIT, $time + FORCE_TO_OUTPUT);
    else released = $time;
endmodule
