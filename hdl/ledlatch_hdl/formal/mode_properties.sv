% set remembered = [(table.modes.switch | length) - 1, (table.modes.status | length) - 1] | max
  wire [${remembered - 1}:0] dark_${pull};
  wire [${remembered - 1}:0] noted_dark_${pull} = ${"~" if table.idle[table.enables[0]] == "1" else ""}noted;
  wire choosing_${pull}, special_${pull}, held_${pull}, coding_${pull};
  wire [${top}:0] code_${pull};
  reg [${top}:0] was_code_${pull} = ${table.modes.power_up_code};
  always @($global_clock) was_code_${pull} <= code_${pull};
  always @* begin
    // The registers mean what the table says. This is what makes the proof inductive.
    // Of the clocks with the outputs off only the latest matters, and x & -x is the lowest 1 of x.
    dark_is_noted_${pull}: assert ((dark_${pull} & -dark_${pull}) == (noted_dark_${pull} & -noted_dark_${pull}));
    mode_is_the_tables_${pull}: assert ({choosing_${pull}, special_${pull}, held_${pull}} == {will_choose, special, !to_store});
    if (running && load_status) row_load_status_shift_${pull}: assert (${shift} == was_${stored});
    if (running && !to_store) other_modes_keep_store_${pull}: assert (${stored} == was_${stored});
% if "code" in mode_nets
    coding_is_the_tables_${pull}: assert (coding_${pull} == to_code);
    row_write_code_${pull}: assert (code_${pull} == (latch_is_open && to_code ? ${shift} : was_code_${pull}));
% endif
  end
