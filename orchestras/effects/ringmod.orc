; Ring modulation by a sine. aPhase counts its cycles.
opcode RingmodChannel, a, aa
  aIn, aPhase xin
  xout aIn * sin(aPhase * 2 * $M_PI)
endop
