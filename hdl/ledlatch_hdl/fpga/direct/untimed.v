module ${module} (
${ports}
);
% for gate in netlist.gates
  wire ${name_of(gate.output)};
% endfor
% for flop in netlist.flip_flops
  reg ${name_of(flop.output)};
% endfor
  wire [${stages | length - 1}:0] shift, stored;
% for stage in stages
  assign {shift[${loop.index0}], stored[${loop.index0}]} = {${name_of(stage.shift.output)}, ${name_of(stage.store.output)}};
% endfor
% for name, flops in mode_registers.items()
  wire [${flops | length - 1}:0] ${name};
% for flop in flops
  assign ${name}[${loop.index0}] = ${name_of(flop.output)};
  initial ${name_of(flop.output)} = 0;
% endfor
% endfor

% for gate in netlist.gates
% set name = name_of(gate.output)
% set inputs = []
% for input in gate.inputs
% set _ = inputs.append(name ~ "_before" if input.net == gate.output else name_of(input.net))
% endfor
% if gate.feedback
  reg ${name}_before; // a latch reads its own output as it was an instant ago
  always @($global_clock) ${name}_before <= ${name};
% endif
  assign ${name} = ${lookup(gate.truth, inputs)};
% endfor

% for flop in netlist.flip_flops
% set name = name_of(flop.output)
% if flop.force
  always @(posedge ${name_of(flop.clock.net)}, posedge ${name_of(flop.force.net)})
    if (${name_of(flop.force.net)}) ${name} <= 1'b${flop.forced_bit | int};
    else ${name} <= ${name_of(flop.data.net)};
% else
  always @(posedge ${name_of(flop.clock.net)}) ${name} <= ${name_of(flop.data.net)};
% endif
% endfor

% for pin, pad in pads.items()
  assign ${pin} = ${name_of(pad.enable.net)} ? ${name_of(pad.value.net)} : 1'bz;
% endfor
endmodule
