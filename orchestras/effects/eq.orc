; One band of an equaliser: the sound, and more or less of a band of it. A cut undoes a like boost.
opcode EqChannel, a, aaaa
  aIn, aCentre, aDecibels, aQ xin
  denorm aIn
  aRoot = ampdb(aDecibels / 2)
  aBand zdf_2pole aIn, limit:a(aCentre, 1, 0.49 * sr), aQ * aRoot, 3
  xout aIn + (aRoot * aRoot - 1) * aBand
endop
