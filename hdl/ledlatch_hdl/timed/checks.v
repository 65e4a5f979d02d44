  // ---- Timing checks

  // The state is kept in arrays because Icarus reads their words three times as fast as variables.
  localparam ${stamp_numbers};
  real at [0:${stamps | length}]; // the time, and when each event last happened
  localparam LEVEL = 0, WAS = 1, MOVED = 2;
  reg [${count}:0] pins [0:2];
  localparam [${count}:0] CLOCK_ALONE = 2, CLOCK_AND_DATA = 3; // as pins[MOVED]
  reg others_may_have_moved [0:0]; // first set at power-up, which takes the longest way

  reg [${count}:0] known = 0, reported = 0, warned = 0;
  reg started = 0;
% for declaration in mode_declarations
  ${declaration}
% endfor
  reg [8*256-1:0] path;
`ifdef VERILATOR
  string full_path = $sformatf("%m"); // older versions put TOP in front
  initial $sformat(path, "%s", full_path.substr(full_path.substr(0, 3) == "TOP." ? 4 : 0, full_path.len() - 1));
`else
  initial $sformat(path, "%m");
`endif
  initial begin
    pins[LEVEL] = 0;
% for stamp in stamps
    at[${stamp}] = -1.0e9;
% endfor
  end

  localparam [2:0] FIRST_STAGE = 1, SHIFT = 2, STORE = 4; // the bits that a violation spoils
  reg [2:0] spoiled = 0;

  task violate(input [8*32-1:0] rule, input real measured, input real limit, input [2:0] bits);
    begin
      violations = violations + 1;
      $display("LEDLATCH VIOLATION %0s in %0s at %0.3f ns: measured %0.3f ns, limit %0.3f ns",
               rule, path, (at[NOW] - 1) / 1000, measured / 1000, limit / 1000);
      if (FATAL != 0) $fatal(1, "stopped by a timing violation");
      spoiled = spoiled | bits;
    end
  endtask

  // The core's inputs. Data, and the release of a reset or set, reach it after the clocks, so
  // that a clock in the same instant still meets the old value.
% for declaration in core_inputs
  reg core_${declaration};
% endfor
% if direct_pin
  reg released = 0;
  always @(released) core_${direct_pin} = instant[${direct_pin | upper}];
% endif
${""}
  // At power-up, and while a pin is X or Z. A pin's first known value is not an edge.
  task sort_out_unknowns;
    integer pin;
    reg in_use;
    begin
      for (pin = 0; pin < ${count}; pin = pin + 1) begin
        pins[MOVED][pin] = known[pin] && (instant[pin] ^ 1'b0) !== (pins[WAS][pin] ^ 1'b0);
        if (instant[pin] === 1'b0 || instant[pin] === 1'b1) known[pin] = 1;
      end
      started = 1;
% for pin, assign in assignments.items()
      if (!pins[MOVED][${pin.upper()}]) core_${pin} ${assign} instant[${pin.upper()}];
% endfor
`ifndef VERILATOR
      // A pin that has never been driven is reported once, when the chip is first used without it.
      in_use = ${uses | join("\n            || ")};
% for pin, moment in floating.items()
      if (instant[${pin | upper}] === 1'bz && !warned[${pin | upper}] && ${moment}) begin
        warned[${pin | upper}] = 1;
        $display("LEDLATCH WARNING floating_${pin} in %0s at %0.3f ns: the input is not driven", path, (at[NOW] - 1) / 1000);
      end
% endfor
% for pin, bits in watched.items()
% set bit = "[" ~ pin.upper() ~ "]"
      if (^instant${bit} === 1'bx && WAIVE_UNKNOWN_${pin.upper()} == 0) begin
        spoiled = spoiled | ${bits};
        if (pins[MOVED]${bit} || !known${bit} && !reported${bit} && in_use) begin
          reported${bit} = 1;
          violate("unknown_${pin}", 0, 0, 0);
        end
      end
% endfor
% if direct_pin
      if (^instant[${direct_pin | upper}] === 1'bx) spoiled = spoiled | ${forced_bits};
% endif
`endif
    end
  endtask

  always @(instant) begin
    pins[WAS] = pins[LEVEL];
    at[NOW] = $realtime; // not first: Icarus 11 can drop a real array's write that follows a comparison
    pins[LEVEL] = instant;
    pins[MOVED] = pins[LEVEL] ^ pins[WAS];
    // Most instants move the clock alone, and nearly all others the clock and the data.
    if (pins[MOVED] !== CLOCK_ALONE) begin
      if (pins[MOVED] !== CLOCK_AND_DATA) begin
        if (pins[MOVED] < ${count + 1}'d${2 ** count}) ; else sort_out_unknowns; // an X takes the else branch too
        others_may_have_moved[0] = 1;
      end
      ${data_handler | indent(6)}
    end
    ${clock_handler | indent(4)}
    if (others_may_have_moved[0]) begin
      others_may_have_moved[0] = 0;
% for handler in other_handlers
      ${handler | indent(6)}
% endfor
    end
  end
