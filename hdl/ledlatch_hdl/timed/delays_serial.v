% if serial_in_order
  reg serial_late; // its delays are all equal, so no change can overtake another
  always @(core_serial or started) serial_late <= #((
      ${choice | indent(6)}) - 1) core_serial;
  assign ${part.serial} = serial_late;
% else
  // Each of the serial output's two delays has a path of its own, on which changes stay in order.
  // A path takes a new turn when it is used after the other, and the latest turn to arrive is shown.
  localparam SERIAL_DELAY = 0, TURN = 1; // the clock's path has the even turns
  reg [63:0] serial_state [0:1];
  reg [63:0] clock_turn = 0, force_turn = 0;
  reg by_clock, by_force;
  initial serial_state[TURN] = 0;
  always @(core_serial or started) begin
    serial_state[SERIAL_DELAY] =
      ${choice | indent(6)};
    if (serial_state[SERIAL_DELAY] == ${clock_delay}) begin
      by_clock <= #(${clock_delay} - 1) core_serial;
      if (serial_state[TURN][0]) begin
        serial_state[TURN] = serial_state[TURN] + 1;
        clock_turn <= #(${clock_delay} - 1) serial_state[TURN];
      end
    end else if (started) begin
      by_force <= #(serial_state[SERIAL_DELAY] - 1) core_serial;
      serial_state[TURN] = serial_state[TURN] | 1;
      force_turn <= #(serial_state[SERIAL_DELAY] - 1) serial_state[TURN];
    end
  end
  assign ${part.serial} = force_turn > clock_turn ? by_force : by_clock;
% endif
