; A frequency shift: ring modulation in which one of the two sidebands cancels. aPhase counts its cycles.
opcode ShiftChannel, a, aa
  aIn, aPhase xin
  aReal, aImaginary hilbert aIn
  aAngle = aPhase * 2 * $M_PI
  xout aReal * cos(aAngle) - aImaginary * sin(aAngle)
endop
