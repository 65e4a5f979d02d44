% set name = part.name ~ "_timed"
% set top = part.bits - 1
% set last_pin = part.pins | length - 1
% set direct = circuit.direct
% set watched = [circuit.clock, circuit.store.pin]
% macro pick(target)
% for condition, arc in causes[target]
      ${condition} ? ${arc} :
% endfor
      ${causes[target][0][1]}
{%- endmacro %}
% macro handle(pin, edge, indent)
% for event, todo in work.items() if event.pin == pin and event.edge == edge
% set only = guard(event) ~ " && " if guard(event) else ""
% for check in todo.ends
% set rule = check.rule.upper()
% set measured = "now - " ~ stamp(check.start)
% if check.coincident
% set measured = "(" ~ happens(check.start) ~ " ? 0 : " ~ measured ~ ")"
% endif
${indent}if (${measured} < ${rule}) if (${only}WAIVE_${rule} == 0)
${indent}  violate("${check.rule}", ${measured}, ${rule}, ${spoils(check)});
% endfor
% if todo.starts
${indent}${"if (" ~ guard(event) ~ ") " if only else ""}${stamp(event)} <= now;
% endif
% endfor
% endmacro
`timescale 1ps / 1ps
/* verilator lint_off BLKSEQ */ // behavioural code, whose order of assignments is deliberate
/* verilator lint_off SYNCASYNCNET */ // the checks watch clocks and data alike
/* verilator lint_off MULTIDRIVEN */ // events in flight land from processes of their own
/* verilator lint_off ZERODLY */ // the delay is a variable, and is zero at power-up

module ${name} #(
  parameter FATAL = 0,          // end the simulation, with a failure, at the first violation
  parameter X_ON_VIOLATION = 1, // a violation leaves the bits it affects unknown
% for rule in limits
  parameter WAIVE_${rule.upper()} = 0,
% endfor
% for pin in watched
  parameter WAIVE_UNKNOWN_${pin.upper()} = 0${"" if loop.last else ","}
% endfor
) (
% for pin, job in part.inputs.items()
  input  wire ${pin}, // ${job}
% endfor
  output wire [${top}:0] ${part.parallel},
  output wire ${part.serial}
);
  integer violations = 0;

  // Minimum times and maximum delays, in picoseconds.
% for figure, ps in (limits.items() | list) + (delays.items() | list)
  localparam [63:0] ${figure.upper()} = ${ps};
% endfor

  // The pins are read 1 ps after they move. All changes of one instant then arrive together,
  // in whatever order the bench made them. The delays below give that picosecond back.
  localparam {% for pin in part.pins %}${pin.upper()} = ${loop.index0}${";" if loop.last else ", "}{% endfor %}

  wire [${last_pin + 1}:0] raw = {1'b1, ${part.pins | reverse | join(", ")}}; // the 1 makes power-up an event
`ifdef VERILATOR
  reg [${last_pin + 1}:0] pins = 0;
  always begin
    fork
      automatic reg [${last_pin + 1}:0] seen = raw;
      #1 pins = seen;
    join_none
    @(raw);
  end
`else
  wire [${last_pin + 1}:0] #1 pins = raw;
`endif

  // ---- Timing checks

  localparam [2:0] FIRST_STAGE = 1, SHIFT = 2, STORE = 4; // the bits that a violation spoils
  localparam [63:0] LONG_AGO = -64'd1000000000;
  reg [63:0] now = 0;
% for stamp in stamps
  reg [63:0] ${stamp} = LONG_AGO;
% endfor
  reg [${last_pin + 1}:0] was = 0, changed = 0, known = 0, reported = 0;
  reg [2:0] spoiled = 0;
  reg started = 0;
  reg [8*256-1:0] path;
  initial $sformat(path, "%m");

  task violate(input [8*32-1:0] rule, input [63:0] measured, input [63:0] limit, input [2:0] bits);
    begin
      violations = violations + 1;
      $display("LEDLATCH VIOLATION %0s in %0s at %0d.%03d ns: measured %0d.%03d ns, limit %0d.%03d ns",
               rule, path, (now - 1) / 1000, (now - 1) % 1000,
               measured / 1000, measured % 1000, limit / 1000, limit % 1000);
      if (FATAL != 0) $fatal(1, "stopped by a timing violation");
      spoiled = spoiled | bits;
    end
  endtask

  // At power-up, and while a pin is X or Z. A pin's first known value is not an edge.
  task sort_out_unknowns;
    integer pin;
    begin
      for (pin = 0; pin <= ${last_pin}; pin = pin + 1) begin
        changed[pin] = known[pin] && (pins[pin] ^ 1'b0) !== (was[pin] ^ 1'b0);
        if (pins[pin] === 1'b0 || pins[pin] === 1'b1) known[pin] = 1;
      end
      started = 1;
`ifndef VERILATOR
% for pin in watched
% set bit = "[" ~ pin.upper() ~ "]"
      if (^pins${bit} === 1'bx && WAIVE_UNKNOWN_${pin.upper()} == 0) begin
        spoiled = spoiled | ${"SHIFT" if loop.first else "STORE"};
        // A pin that has never been driven is reported once, when the chip is first used without it.
% set other = watched[1 - loop.index0].upper()
% set level = circuit.store.level != circuit.transparent if loop.first else 1
        if (changed${bit} || !known${bit} && !reported${bit} && changed[${other}] && pins[${other}] === 1'b${level | int}) begin
          reported${bit} = 1;
          violate("unknown_${pin}", 0, 0, 0);
        end
      end
% endfor
% if direct
      if (^pins[${direct.when.pin.upper()}] === 1'bx) spoiled = spoiled | SHIFT${" | STORE" if direct.reaches_store else ""};
% endif
`endif
    end
  endtask

  // The core's inputs. Data, and the release of a reset or set, reach it after the clocks, so
  // that a clock in the same instant still meets the old value.
% for pin in part.pins
  reg core_${pin}${" = " ~ (1 - direct.when.level) if direct and pin == direct.when.pin else ""};
% endfor

  always @(pins) begin
    now = $time;
    changed = pins ^ was;
    if (!started || ^changed === 1'bx) begin
      sort_out_unknowns;
% for pin in part.pins
      if (!changed[${pin.upper()}]) core_${pin} ${"<=" if pin == circuit.data else "="} pins[${pin.upper()}];
% endfor
    end
    was = pins;
% for pin in part.pins
% set bit = "pins[" ~ pin.upper() ~ "]"
    if (changed[${pin.upper()}]) begin
% if direct and pin == direct.when.pin
      if (${at(direct.when)}) core_${pin} = ${bit};
      else released <= !released;
% else
      core_${pin} ${"<=" if pin == circuit.data else "="} ${bit};
% endif
${handle(pin, "change", "      ") -}
% if handle(pin, "rise", "") or handle(pin, "fall", "")
      case (${bit})
% for edge in ("rise", "fall") if handle(pin, edge, "")
        1'b${(edge == "rise") | int}: begin
${handle(pin, edge, "          ") -}
${"        end"}
% endfor
        default: ;
      endcase
% endif
    end
% endfor
  end
% if direct

  reg released = 0;
  always @(released) core_${direct.when.pin} = pins[${direct.when.pin.upper()}];
% endif

  wire [${top}:0] core_parallel;
  wire core_serial;
  ${name}_core core (
% for pin in part.pins
    .${pin}(core_${pin}),
% endfor
    .${part.parallel}(core_parallel),
    .${part.serial}(core_serial)
  );

`ifndef VERILATOR
  // Spoil bits once the core has acted on this instant. Bits that are being forced stay known.
  reg [2:0] spoil = 0;
  always @(spoiled) if (spoiled != 0) begin
    spoil <= X_ON_VIOLATION ? spoiled : 3'b0;
    spoiled = 0;
  end
% set free = " && !(" ~ at(direct.when) ~ ")" if direct else ""
  always @(spoil) if (spoil != 0) begin
    if (spoil & FIRST_STAGE${free}) core.shift[0] <= 1'bx;
    if (spoil & SHIFT${free}) core.shift <= ${part.bits}'bx;
% set store_free = free if direct and direct.reaches_store else ""
% if circuit.transparent
    if (spoil & STORE && !(${at(circuit.store)})${store_free}) core.latch.q <= ${part.bits}'bx;
% else
    if (spoil & STORE${store_free}) core.stored <= ${part.bits}'bx;
% endif
    spoil = 0;
  end
`endif

  // ---- Output delays. The pin that acted picks the delay; of several, the longest governs.

  wire [${top}:0] core_floats;
  reg [${top}:0] floats, levels;
  reg [63:0] on_delay = 0, off_delay = 0, serial_delay = 0;
  reg serial_level, settled = 0;

  always @(core_serial or started) begin
    serial_delay = now <= 1 ? 1 :
${pick("serial")};
    serial_level = core_serial;
  end
  wire [1:0] serial_late;
  ${name}_transport serial_path (serial_delay, serial_delay, {1'b0, serial_level}, serial_late);
  assign ${part.serial} = serial_late[0];

  always @(core_parallel or core_floats or started) begin
    // An enable acts at once and a register a step later: the state between them never existed.
    repeat (3) begin
      settled <= !settled;
      @(settled);
    end
    on_delay = now <= 1 ? 1 :
${pick("on")};
    off_delay = now <= 1 ? 1 :
${pick("off")};
    {floats, levels} = {core_floats, core_parallel & ~core_floats};
  end

  genvar stage;
  generate
    for (stage = 0; stage <= ${top}; stage = stage + 1) begin : pad
      wire [1:0] late;
      assign core_floats[stage] = core_parallel[stage] === 1'bz;
      ${name}_transport path (on_delay, off_delay, {floats[stage], levels[stage]}, late);
      assign ${part.parallel}[stage] = late[1] ? 1'bz : late[0];
    end
  endgenerate
endmodule

// A transport delay for {floats, level}. No pulse is swallowed for being short, but a change
// that has been overtaken by a newer one is dropped.
module ${name}_transport (
  input  wire [63:0] on_delay, off_delay,
  input  wire [1:0] value,
  output reg [1:0] late
);
  reg [63:0] sent = 0, landed = 0;
  reg [65:0] arriving;
`ifdef VERILATOR
  initial late = 0;
  always @(value) begin
    sent = sent + 1;
    fork // its `<= #delay` loses changes that overlap
      automatic reg [65:0] change = {sent, value};
      #((change[1] ? off_delay : on_delay) - 1) if (change[65:2] > landed) {landed, late} = change;
    join_none
  end
`else
  always @(value) begin
    sent = sent + 1;
    arriving <= #((value[1] ? off_delay : on_delay) - 1) {sent, value};
  end
  always @(arriving) if (arriving[65:2] > landed) {landed, late} = arriving;
`endif
endmodule

${core -}
`resetall
