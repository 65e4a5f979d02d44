% set table = part.table
% set top = part.bits - 1
// Each step is one instant. The pins are unconstrained: any of them may change, alone or together.
module properties (input ${part.pins | join(", ")});
  reg running = 0;
  reg was_${part.pins | join(", was_")};
  always @($global_clock) begin
    running <= 1;
% for pin in part.pins
    was_${pin} <= ${pin};
% endfor
  end
% for row in table.rows
  wire row_${row.name} = ${applies(row)};
% endfor
% if table.modes
% include "formal/mode_table.sv"
% endif
% for pull in ("up", "down")
% set shift, stored = "shift_" ~ pull, "stored_" ~ pull
% set floating = "'1" if pull == "up" else "'0"
% set one = "'1" if part.stored_1_gives == "H" else "'0"
% set zero = floating if part.stored_0_gives == "Z" else "'0"
% set wanted = {
    "zeros": "'0", "ones": "'1", "shift": "{was_" ~ shift ~ "[" ~ (top - 1) ~ ":0], was_" ~ table.data ~ "}",
    "load": "was_" ~ shift, "follow": shift, "hold": "was_" ~ stored,
    "stored": "(" ~ stored ~ " & " ~ one ~ " | ~" ~ stored ~ " & " ~ zero ~ ")", "on": one, "off": floating}
% set subject = {"shift": shift, "store": stored, "outputs": "pads_" ~ pull, "late": part.late_serial ~ "_" ~ pull}
% set wanted_late = {"zeros": "1'b0", "ones": "1'b1", "load": "was_" ~ shift ~ "[" ~ top ~ "]"}

  wire [${top}:0] ${shift}, ${stored}, pads_${pull};
  wire ${part.serial_pins | join("_" ~ pull ~ ", ")}_${pull};
% if part.late_serial
  reg was_${subject.late};
  always @($global_clock) was_${subject.late} <= ${subject.late};
% endif
  reg [${top}:0] was_${shift}, was_${stored};
  always @($global_clock) {was_${shift}, was_${stored}} <= {${shift}, ${stored}};
% if table.modes
% include "formal/mode_properties.sv"
% endif
  pulled_${pull} chip_${pull} (
% for net in mode_nets
    .${net}(${net}_${pull}),
% endfor
    {% for pin in part.pins %}.${pin}(${pin}), {% endfor %}

    {% for pin in part.serial_pins %}.${pin}(${pin}_${pull}), {% endfor %}.${part.parallel}(pads_${pull}), .shift(${shift}), .stored(${stored})
  );
  always @* if (running) begin
% if part.serial != part.late_serial
    serial_is_last_stage_${pull}: assert (${part.serial}_${pull} == ${shift}[${top}]);
% endif
% for row in table.rows
% for column, action in row.actions.items()
% set unless = {"shift": " && !load_status", "follow": " && to_store"}.get(action, "") if table.modes else ""
    if (row_${row.name}${unless}) row_${row.name}_${column}_${pull}: assert (${subject[column]} == ${(wanted_late if column == "late" else wanted)[action]});
% endfor
% if pull == "up"
    reach_${row.name}: cover (row_${row.name} && was_${shift} != was_${stored});
% endif
% endfor
% for column in table.columns if column != "outputs"
    if (1{% for row in table.rows if column in row.actions %} && !row_${row.name}{% endfor %})
      no_row_keeps_${column}_${pull}: assert (${subject[column]} == was_${subject[column]});
% endfor
  end
% endfor
endmodule
