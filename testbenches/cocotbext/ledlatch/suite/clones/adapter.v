`timescale 1ps / 1ps
module ledlatch_clone (
% for pin in extra
  input  wire ${pin},
% endfor
${port_list}
);
  reg never /*verilator public_flat_rw*/ = 0; // `=== 1'bz` works in Verilator only on a net that can float
% for port, net in nets.items()
  wire [${design.ports[port].indices | length - 1}:0] ${net};
% endfor
% for pin, (bit, inverted) in inputs.items()
  assign ${bit} = ${"~" if inverted else ""}${pin};
% endfor
% for bit, level in ties.items()
  assign ${bit} = 1'b${level};
% endfor
% for pin, (bit, inverted) in outputs.items()
  assign ${bit} = never ? 1'b0 : 1'bz;
  assign ${pin} = ${bit} === 1'bz ? 1'bz : ${"~" if inverted else ""}${bit};
% endfor
  ${design.top} {% if design.parameters %}#({% for name, value in design.parameters.items() %}.${name}(${value})${"" if loop.last else ", "}{% endfor %}) {% endif %}clone (
% for port, net in nets.items()
    .\${port} (${net})${"" if loop.last else ","}
% endfor
  );
endmodule
