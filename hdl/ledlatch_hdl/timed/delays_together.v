% set top = part.bits - 1
% set number = "[" ~ (part.bits + 39) ~ ":" ~ part.bits ~ "]"
% set levels = "[" ~ top ~ ":0]"
  // Outputs that all drive, or all float, have one delay and travel together: {the change's number, all levels}.
  // Any other change, and one that would overtake an earlier one, travels a bit at a time: {its number, one level}.
  // Each output shows the newest change that has reached it.
  localparam SENT = 0, SENT_BEFORE = 1, ARRIVED = 2;
  reg [${part.bits + 39}:0] change [0:2];
  reg [${part.bits + 39}:0] together = {40'd0, ${part.bits}'bx};
  reg [40:0] alone [0:${top}], newest_alone [0:${top}];
  reg [39:0] last_sent_alone = 0, bits_sent = 0, bit_arrived = 0;
  real last_due [0:0]; // of all that is on its way
  reg [31:0] delay;
  reg [${top}:0] merged, late;
  integer place;
  initial begin
    change[SENT] = {40'd0, ${part.bits}'bx};
    for (place = 0; place <= ${top}; place = place + 1) {alone[place], newest_alone[place]} = 0;
  end

  always @(core_parallel or started) begin
    ${settle | indent(4)}
    change[SENT_BEFORE] = change[SENT];
    change[SENT] = {change[SENT_BEFORE]${number} + 1'b1, core_parallel};
    if (^change[SENT]${levels} !== 1'bx) delay =
      ${choice.on | indent(6)};
    else if (change[SENT]${levels} === ${part.bits}'bz) delay =
      ${choice.off | indent(6)};
    else delay = 0; // there is no one delay
    if (delay != 0 && at[NOW] + delay >= last_due[0]) begin
      together <= #(delay - 1) change[SENT];
      last_due[0] = delay + at[NOW]; // at[NOW] last: Icarus 11 can drop a real array's write after a comparison
    end else send_each_alone;
  end

  task send_each_alone;
    begin
      ${choose_parallel_delays | indent(6)}
      last_sent_alone = change[SENT]${number};
      for (place = 0; place <= ${top}; place = place + 1)
        if (change[SENT][place] !== change[SENT_BEFORE][place]) begin
          delay = change[SENT][place] === 1'bz ? off_delay : on_delay;
          bits_sent = bits_sent + 1;
          alone[place] <= #(delay - 1) {last_sent_alone, change[SENT][place]};
          bit_arrived <= #(delay - 1) bits_sent;
          if (at[NOW] + delay > last_due[0]) last_due[0] = delay + at[NOW];
        end
    end
  endtask

  always @(together or bit_arrived) begin
    change[ARRIVED] = together;
    if (change[ARRIVED]${number} >= last_sent_alone) late = change[ARRIVED]${levels};
    else begin
      for (place = 0; place <= ${top}; place = place + 1) begin
        if (alone[place][40:1] > newest_alone[place][40:1]) newest_alone[place] = alone[place];
        merged[place] = newest_alone[place][40:1] > change[ARRIVED]${number}
          ? newest_alone[place][0] : change[ARRIVED][place];
      end
      late = merged;
    end
  end
  assign ${part.parallel} = late;
