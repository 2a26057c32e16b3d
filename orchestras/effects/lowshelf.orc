; A shelf of two poles. They lie aside from the corner, so that it has half of the gain in decibels.
opcode LowshelfChannel, a, aaa
  aIn, aCorner, aDecibels xin
  denorm aIn
  aRoot  = ampdb(aDecibels / 2)
  aPoles = taninv(tan(limit:a(aCorner, 1, 0.49 * sr) * $M_PI / sr) / sqrt(aRoot)) * sr / $M_PI
  aLow, aBand, aHigh zdf_2pole_mode aIn, aPoles, sqrt(0.5)
  xout (aLow * aRoot + aBand * sqrt(2)) * aRoot + aHigh
endop
