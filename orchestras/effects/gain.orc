; A level, as a factor.
opcode GainChannel, a, aa
  aIn, aFactor xin
  xout aIn * aFactor
endop
