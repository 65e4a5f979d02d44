% set table = part.table
% set top = part.bits - 1
% set pins = part.pins | length
% set intervals = (rules | map("first") | list) + races
% set push_pull = part.stored_0_gives != "Z"
% set shown = {"floats": window.on, "drives": window.off}
% for output in part.serial_outputs
% set _ = shown.update({output.target ~ "_low": window[output.target], output.target ~ "_high": window[output.target]})
% endfor
% if push_pull
% set _ = shown.update({"low": window.on, "high": window.on})
% endif
// Each step is one sample period. Within it the real pins pass through ${pins} free instants, which is
// enough for every pin to change, in any order or together. The table runs on those instants.
module properties (input sample_clk, input [${pins * pins - 1}:0] instants, input [${pins - 1}:0] late);
  (* anyconst *) reg [7:0] probe; // one output stands for all
  always @* assume (probe <= ${top});

  // The design sees each pin as it is at this sample edge or, if late, as it was at the one before.
  wire [${pins - 1}:0] sampled = instants[${pins * pins - 1} -: ${pins}];
  reg [${pins - 1}:0] previous = ${pins}'b${idle};
  always @(posedge sample_clk) previous <= sampled;
  wire [${pins - 1}:0] seen = late & previous | ~late & sampled;
% for pull in ("up", "down")
  wire [${top}:0] shift_${pull}, stored_${pull}, pads_${pull};
  wire serial_${pull}, late_serial_${pull}, late_stage_${pull};
  pulled_${pull} chip_${pull} (
    {% for pin in part.pins %}.${pin}(seen[${loop.revindex0}]), {% endfor %}.sample_clk(sample_clk),
    {% for output in part.serial_outputs %}.${output.pin}(${output.target}_${pull}), {% endfor %}.${part.parallel}(pads_${pull}),
% if part.late_serial
    .\chip.late_stage (late_stage_${pull}),
% endif
    .\chip.shift (shift_${pull}), .\chip.stored (stored_${pull})
  );
% endfor

  // The table's registers, with a mask of the bits that an open race has left undecided.
  reg [${top}:0] shift_q = 0, stored_q = 0, shift_open_q = 0, stored_open_q = 0;
  reg [${top}:0] shift, stored, shift_open, stored_open, old_shift, old_shift_open;
  reg late_stage_q = 0, late_open_q = 0, late_stage, late_open, late_moved;
  // Sample edges since the start of each interval. Pins count as having just moved at power-up.
% for interval in intervals
  reg [5:0] age${loop.index0}_q = 0, age${loop.index0};
% endfor
  reg ${part.pins | join(", ")}, was_${part.pins | join(", was_")};
  reg {% for row in table.rows %}row_${row.name}, begins_${row.name}, used_${row.name}, {% endfor %}legal, on, off, undecided;
  reg gave_${shown | join(", gave_")};
  reg shift_moved, stored_moved;
  integer instant;

  always @* begin
    {shift, stored, shift_open, stored_open} = {shift_q, stored_q, shift_open_q, stored_open_q};
    {row_${table.rows | map(attribute="name") | join(", row_")}} = 0;
    {${part.pins | join(", ")}} = previous;
% for interval in intervals
    age${loop.index0} = age${loop.index0}_q;
% endfor
    {used_${table.rows | map(attribute="name") | join(", used_")}, gave_${shown | join(", gave_")}} = 0;
    {legal, shift_moved, stored_moved, late_moved} = 4'b1000;
    {late_stage, late_open} = {late_stage_q, late_open_q};
    // The first pass changes nothing: it records what the table gave as the period began.
    for (instant = -1; instant < ${pins}; instant = instant + 1) begin
      {was_${part.pins | join(", was_")}} = {${part.pins | join(", ")}};
      if (instant >= 0) {${part.pins | join(", ")}} = instants >> instant * ${pins};
      {old_shift, old_shift_open, undecided} = {shift, shift_open, 1'b0};
% for row in table.rows
      begins_${row.name} = ${applies(row)}${"" if row.edge else " && instant >= 0 && !row_" ~ row.name};
      row_${row.name} = ${applies(row)};
      used_${row.name} = used_${row.name} || row_${row.name};
% endfor
% for column, register in (("shift", "shift"), ("store", "stored"))
% for row in table.rows if row.actions.get(column, "hold") != "hold"
% set value, open = {
    "zeros": ("'0", "'0"), "ones": ("'1", "'0"),
    "shift": ("{shift, was_" ~ table.data ~ "}", "shift_open << 1"),
    "load": ("old_shift", "old_shift_open"), "follow": ("shift", "shift_open")}[row.actions[column]]
      if (row_${row.name}) begin
        ${register} = ${value};
        ${register}_open = ${open};
        if (begins_${row.name}${" || shift_moved" if value == "shift" else ""}) ${register}_moved = 1;
      end
% endfor
% endfor
% for row in table.rows if "late" in row.actions
% set last = "[" ~ top ~ "]"
      if (row_${row.name}) begin
        {late_stage, late_open} = ${{"zeros": "2'b00", "ones": "2'b10", "load": "{shift" ~ last ~ ", shift_open" ~ last ~ "}"}[row.actions.late]};
        if (begins_${row.name}) late_moved = 1;
      end
% endfor

      // Events at least `limit` apart are at least floor(limit / period) sample edges apart.
% for check, samples in rules
      if (${happens(check.end)} && (age${loop.index0} < ${samples}${" || " ~ happens(check.start) if check.coincident and check.limit_ps else ""})) legal = 0; // ${check.rule}
% endfor
% for race in races
      if (${happens(race.end)} && (age${rules | length + loop.index0} < ${race.samples} || ${happens(race.start)}))
        ${{"first_stage": "shift_open[0] = 1", "store": "stored_open = '1", "outputs": "undecided = 1"}[race.decides]};
% endfor
% for interval in intervals
      if (${happens(interval.start)}) age${loop.index0} = 0;
% endfor

% for mode in ("on", "off")
      ${mode} = 0{% for row in table.rows if row.actions.get("outputs") == mode %} || row_${row.name}{% endfor %};
% endfor
% set one = "(undecided || on || !off && (stored[probe] || stored_open[probe]))"
% set zero = "(undecided || !on && !off && (!stored[probe] || stored_open[probe]))"
      gave_floats = gave_floats || off || ${"undecided" if push_pull else zero};
      gave_drives = gave_drives || ${"undecided || !off" if push_pull else one};
% if push_pull
      gave_low = gave_low || ${zero};
      gave_high = gave_high || ${one};
% endif
% for output in part.serial_outputs
% set level, open = ("late_stage", "late_open") if output.is_late else ("shift[" ~ top ~ "]", "shift_open[" ~ top ~ "]")
      gave_${output.target}_low = gave_${output.target}_low || !${level} || ${open};
      gave_${output.target}_high = gave_${output.target}_high || ${level} || ${open};
% endfor
    end
  end

  // Sample periods since the table last gave each value, and since each register last moved.
% for value in shown
  reg [5:0] since_${value} = ${1 if value in ("floats", "serial_low", "late_serial_low") else 63};
% endfor
  reg [5:0] since_shift = 63, since_stored = 63, since_late = 63;
  always @(posedge sample_clk) begin
    {late_stage_q, late_open_q} <= {late_stage, late_open};
    since_late <= late_moved ? 1 : since_late + (since_late != 63);
    {shift_q, stored_q} <= {shift, stored};
    {shift_open_q, stored_open_q} <= ${"{shift_open, stored_open}" if races | rejectattr("decides", "eq", "outputs") | list else 0};
% for interval in intervals
    age${loop.index0}_q <= age${loop.index0} + (age${loop.index0} != 63);
% endfor
% for value in shown
    since_${value} <= gave_${value} ? 1 : since_${value} + (since_${value} != 63);
% endfor
    since_shift <= shift_moved ? 1 : since_shift + (since_shift != 63);
    since_stored <= stored_moved ? 1 : since_stored + (since_stored != 63);
  end

  wire shows_floats = pads_up[probe] && !pads_down[probe], shows_drives = !shows_floats;
  wire shows_low = !pads_up[probe], shows_high = pads_down[probe];
% for name in part.serial_outputs | map(attribute="target")
  wire shows_${name}_low = !${name}_up || !${name}_down, shows_${name}_high = ${name}_up || ${name}_down;
% endfor
  always @* begin
    assume (legal);
    // An output shows only what the table gave within the delay: it is on time and never glitches.
% for value, samples in shown.items()
    if (shows_${value}) ${value}_within_delay: assert (since_${value} < ${samples});
% endfor
% if not push_pull
% set wrong = "low" if part.stored_1_gives == "H" else "high"
    never_drives_${wrong}: assert (!shows_${wrong});
% endif
    // The registers agree once they have settled. This is what makes the proof inductive.
% for register, samples in settle.items()
    ${register}_copies_agree: assert (${register}_up == ${register}_down);
    if (since_${register} >= ${samples})
      ${register}_settles: assert (((${register}_up ^ ${register}_q) & ~${register}_open_q) == 0);
% endfor
% if part.late_serial
    late_stage_copies_agree: assert (late_stage_up == late_stage_down);
    if (since_late >= ${late_settle}) late_stage_settles: assert (late_stage_up == late_stage_q || late_open_q);
% endif
% for row in table.rows
    reach_${row.name}: cover (used_${row.name} && shift_q != 0 && !shift_open_q);
% endfor
    reach_a_lit_output: cover (stored_q[probe] && !stored_open_q && shows_${"high" if part.stored_1_gives == "H" else "low"});
  end
endmodule
