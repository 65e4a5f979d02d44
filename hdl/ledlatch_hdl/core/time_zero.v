
`ifdef SYNTHESIS
`elsif FORMAL
`else
  // A reset or set that is held from time 0 makes no edge in a simulator.
% for register, bits in registers.items()
  initial if (${direct.when.pin} == 1'b${direct.when.level}) ${register} = {${bits}{1'b${direct.value}}};
% endfor
`endif
