; A band-pass of two poles, whose centre keeps its level.
opcode BandpassChannel, a, aaa
  aIn, aCentre, aQ xin
  denorm aIn
  xout zdf_2pole(aIn, limit:a(aCentre, 1, 0.49 * sr), aQ, 3)
endop
