% set switch, status = table.modes.switch_levels, table.modes.status_levels
% set depth = [(switch | length) + 1, status | length] | max
% set enable = table.enables[0]
  // The modes, as the table gives them: the enable's level at the latest clocks, and the mode that was chosen.
  reg [${depth - 1}:0] was_noted = {${depth}{1'b${table.idle[enable]}}};
  reg was_special = 0;
  wire rises = running && ${table.clock} && !was_${table.clock};
  wire latch_is_open = ${table.latch} == ${table.latch_active};
  wire chooses = rises && was_noted[${(switch | length) - 1}:0] == ${switch | length}'b${switch};
  wire [${depth - 1}:0] noted = rises ? {was_noted, was_${enable}} : was_noted;
  wire special = chooses ? was_${table.latch} == ${table.latch_active} : was_special;
  wire will_choose = noted[${(switch | length) - 1}:0] == ${switch | length}'b${switch};
  wire switching = will_choose || noted[${switch | length}:1] == ${switch | length}'b${switch};
  wire to_store = !switching && !special, to_code = !switching && special;
  wire load_status = rises && special && noted[${(status | length) - 1}:0] == ${status | length}'b${status};
  always @($global_clock) {was_noted, was_special} <= {noted, special};
  always @* begin
    reach_to_special: cover (chooses && special);
    reach_to_normal: cover (chooses && was_special && !special);
    reach_write_code: cover (latch_is_open && to_code);
    reach_load_status: cover (load_status);
  end
