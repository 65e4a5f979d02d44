% set state, prefix = target ~ "_state", "late_" if target == "late_serial" else ""
% if serial_in_order
  reg ${target}_late; // its delays are all equal, so no change can overtake another
  always @(core_${target} or started) ${target}_late <= #((
      ${choice | indent(6)}) - 1) core_${target};
  assign ${pin} = ${target}_late;
% else
% if not declared
  // Each of the serial output's two delays has a path of its own, on which changes stay in order.
  // A path takes a new turn when it is used after the other, and the latest turn to arrive is shown.
  localparam SERIAL_DELAY = 0, TURN = 1; // the clock's path has the even turns
% endif
  reg [63:0] ${state} [0:1];
  reg [63:0] ${prefix}clock_turn = 0, ${prefix}force_turn = 0;
  reg ${prefix}by_clock, ${prefix}by_force;
  initial ${state}[TURN] = 0;
  always @(core_${target} or started) begin
    ${state}[SERIAL_DELAY] =
      ${choice | indent(6)};
    if (${state}[SERIAL_DELAY] == ${clock_delay}) begin
      ${prefix}by_clock <= #(${clock_delay} - 1) core_${target};
      if (${state}[TURN][0]) begin
        ${state}[TURN] = ${state}[TURN] + 1;
        ${prefix}clock_turn <= #(${clock_delay} - 1) ${state}[TURN];
      end
    end else if (started) begin
      ${prefix}by_force <= #(${state}[SERIAL_DELAY] - 1) core_${target};
      ${state}[TURN] = ${state}[TURN] | 1;
      ${prefix}force_turn <= #(${state}[SERIAL_DELAY] - 1) ${state}[TURN];
    end
  end
  assign ${pin} = ${prefix}force_turn > ${prefix}clock_turn ? ${prefix}by_force : ${prefix}by_clock;
% endif
