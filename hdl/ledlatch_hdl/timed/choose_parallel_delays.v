% for variable, expression in choices.items()
${variable} =
  ${expression | indent(2)};
% endfor
