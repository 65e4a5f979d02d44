% set top = part.bits - 1
% set last = part.serial_outputs[-1].target | upper
  // A delayed assignment loses changes that overlap, and a fork's own variables fail in some
  // versions. So the changes wait in a list, and a fork only comes back to look at it.
  localparam SERIAL = ${part.bits}; // it follows the parallel outputs
% if last != "SERIAL"
  localparam ${last} = SERIAL + 1;
% endif
  reg [${last}:0] sent_floats = 0, sent_levels = 0, late_floats = 0, late_levels = 0;
  real due [$];
  integer which [$];
  reg [1:0] value [$]; // {floats, level}
  reg [31:0] pauses [$]; // one for each fork, whenever in this instant it starts
  reg [31:0] {% for output in part.serial_outputs %}${output.target}_delay, {% endfor %}pause, nap, wakes = 0;
  real last_due = 0.0;

  task send(input integer output_number, input floats, input level, input [31:0] delay);
    integer place;
    if ({floats, level} != {sent_floats[output_number], sent_levels[output_number]}) begin
      {sent_floats[output_number], sent_levels[output_number]} = {floats, level};
      for (place = 0; place < due.size(); place = place + 1) // an overtaken change is dropped
        if (which[place] == output_number && due[place] >= $realtime + delay - 1) which[place] = -1;
      pause = delay - 1;
      if (pause == 0) wakes = wakes + 1;
      else if (last_due != $realtime + pause) begin
        pauses.push_back(pause);
        fork
          begin
            nap = pauses.pop_front();
            #(nap) wakes = wakes + 1;
          end
        join_none
      end
      last_due = $realtime + pause;
      due.push_back(last_due);
      which.push_back(output_number);
      value.push_back({floats, level});
    end
  endtask

  integer slot;
  always @(wakes) begin
    for (slot = 0; slot < due.size(); slot = slot + 1)
      if (which[slot] >= 0 && due[slot] < $realtime + 0.25) begin
        {late_floats[which[slot]], late_levels[which[slot]]} = value[slot];
        which[slot] = -1;
      end
    while (due.size() > 0 && due[0] < $realtime + 0.25) begin
      void'(due.pop_front());
      void'(which.pop_front());
      void'(value.pop_front());
    end
  end

  integer next;
  always @({% for output in part.serial_outputs %}core_${output.target} or {% endfor %}core_parallel or core_floats or started) begin
    ${settle | indent(4)}
% for output in part.serial_outputs
    ${output.target}_delay =
      ${choice[output.target] | indent(6)};
% endfor
    ${choose_parallel_delays | indent(4)}
    if (started) begin
% for output in part.serial_outputs
      send(${output.target | upper}, 0, core_${output.target}, ${output.target}_delay);
% endfor
      for (next = 0; next < SERIAL; next = next + 1)
        send(next, core_floats[next], core_parallel[next], core_floats[next] ? ${delay_of("off", "next")} : ${delay_of("on", "next")});
    end
  end

  assign core_floats = ${floats}; // older versions do not see Z through a port
% for output in part.serial_outputs
  assign ${output.pin} = late_levels[${output.target | upper}];
% endfor
  generate
    for (stage = 0; stage <= ${top}; stage = stage + 1) begin : pad
      assign ${part.parallel}[stage] = late_floats[stage] ? 1'bz : late_levels[stage];
    end
  endgenerate
