% set pins = part.pins | length
% set bits = part.bits
% set serials = part.serial_pins | length
% macro link(chip)
${"serial" ~ chip ~ "[" ~ ("!second_link" if serials > 1 else 0) ~ "]"}
%- endmacro
`timescale 1ps / 1ps

// Three chips in a chain. The second and third see idle pins unless `chained` is set.
module ledlatch_tb;
  reg [${pins - 1}:0] drive /*verilator public_flat_rw*/ = ${pins}'b${idle};
  reg chained /*verilator public_flat_rw*/ = 0;
  reg second_link /*verilator public_flat_rw*/ = 0; // of two serial outputs, the second feeds the next chip
  reg never /*verilator public_flat_rw*/ = 0; // `=== 1'bz` works in Verilator only on a net that can float
  wire ${part.pins | join(", ")};
  assign {${part.pins | join(", ")}} = drive;

  // The steps are played from a file: waking Python for each would cost more than checking it does.
  reg play /*verilator public_flat_rw*/ = 0;
  reg [${pins - 1}:0] step;
  reg [63:0] gap;
  integer steps;
  always @(posedge play) begin
    steps = $fopen("steps.txt", "r");
    while ($fscanf(steps, "%d %b\n", gap, step) == 2) #(gap) drive = step;
    $fclose(steps);
  end
% if data_lags
  // With a hold time of zero, data may change with the clock. In a design without delays that would be a race.
  wire #1 lagging = ${part.table.data};
% endif
% if form == "fpga"

  integer period_ps, seed;
  reg sample_clk = 0;
  initial begin
    if (!$value$plusargs("period_ps=%d", period_ps) || !$value$plusargs("seed=%d", seed)) $finish;
    #(1 + seed % period_ps);
    forever begin
      sample_clk = 1;
      #(period_ps / 2) sample_clk = 0;
      #(period_ps - period_ps / 2);
    end
  end
% endif
% for chip in range(3)

  wire [${bits - 1}:0] parallel${chip}, floats${chip};
  wire [${serials - 1}:0] serial${chip}, serial_floats${chip}; // the first serial output is the highest bit
  assign serial${chip} = never ? ${serials}'b0 : ${serials}'bz;
% for place in range(serials)
  assign serial_floats${chip}[${place}] = serial${chip}[${place}] === 1'bz;
% endfor
  assign parallel${chip} = never ? ${bits}'b0 : ${bits}'bz;
  wire [${pins - 1}:0] pins${chip} = ${"chained ? drive : " ~ pins ~ "'b" ~ idle if chip else "drive"};
% if form == "fpga"
  // At each sample, each pin may still show what it had one sample before.
  wire clock${chip} = sample_clk${" & chained" if chip else ""};
  wire [${pins - 1}:0] real${chip} = {{% for pin in part.pins %}${link(chip - 1) if chip and pin == part.table.data else "pins" ~ chip ~ "[" ~ loop.revindex0 ~ "]"}${"" if loop.last else ", "}{% endfor %}};
  reg [${pins - 1}:0] stale${chip} = ${pins}'b${idle};
  reg [31:0] dice${chip} = 0;
  always @(posedge clock${chip}) begin
    stale${chip} <= real${chip};
    dice${chip} <= dice${chip} * 1664525 + 1013904223 + 2 * (seed + ${chip});
  end
  wire [${pins - 1}:0] late${chip} = dice${chip}[31 -: ${pins}];
  wire [${pins - 1}:0] seen${chip} = late${chip} & stale${chip} | ~late${chip} & real${chip};
% endif
% set knows_it_is_chained = ", .CHAINED(1)" if chip and outruns_its_hold else ""
  ${top} ${"#(.X_ON_VIOLATION(0)" ~ knows_it_is_chained ~ ") " if form == "timed" else ""}chip${chip} (
% for pin in part.pins
% if form == "fpga"
    .${pin}(seen${chip}[${loop.revindex0}]),
% elif chip == 0
    .${pin}(${"lagging" if data_lags and pin == part.table.data else pin}),
% else
    .${pin}(${link(chip - 1) if pin == part.table.data else "pins" ~ chip ~ "[" ~ loop.revindex0 ~ "]"}),
% endif
% endfor
% if form == "fpga"
    .sample_clk(clock${chip}),
% endif
% for pin in part.serial_pins
    .${pin}(serial${chip}[${loop.revindex0}]),
% endfor
    .${part.parallel}(parallel${chip})
  );
% endfor

  // Under Verilator cocotb reads a floating output as 0, so Z is told apart here.
  genvar stage;
  generate
    for (stage = 0; stage < ${bits}; stage = stage + 1) begin : probe
% for chip in range(3)
      assign floats${chip}[stage] = parallel${chip}[stage] === 1'bz;
% endfor
    end
  endgenerate
  wire [${pins + 2 * (bits + serials) - 1}:0] watch /*verilator public_flat_rd*/ =
      {${part.pins | join(", ")}, serial_floats0, floats0, serial0, parallel0};
  wire [${pins + 6 * bits + 2 * serials - 1}:0] watch_chain = !chained ? 0 :
      {${part.pins | join(", ")}, serial_floats2, floats2, floats1, floats0, serial2, parallel2, parallel1, parallel0};
% if form == "timed"
  wire [31:0] violations /*verilator public_flat_rd*/ = chip0.violations + (chained ? chip1.violations + chip2.violations : 0);
% endif

  // Every change of a pin is logged here and read in batches: waking Python for each would cost
  // several times what the checking does. A change of `poll` logs the present state and flushes.
  reg logging /*verilator public_flat_rw*/ = 0;
  reg poll /*verilator public_flat_rw*/ = 0;
  reg polled = 0;
  integer log;
  initial log = $fopen("pins.log", "w");
  always @(watch or watch_chain or poll) if (logging) begin
    if (chained) $fwrite(log, "%0d %b\n", $time, watch_chain);
    else $fwrite(log, "%0d %b\n", $time, watch);
    if (poll != polled) $fflush(log);
    polled = poll;
  end

`ifndef VERILATOR
  initial if ($test$plusargs("waves")) begin
    $dumpfile("waves.vcd");
    $dumpvars(1, ledlatch_tb);
    $dumpvars(0, chip0);
  end
`endif
endmodule
