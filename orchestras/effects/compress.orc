; The gain of a compressor that hears aPeak. What it takes off follows the curve in decibels, with the
; time constants aAttack and aRelease (the smooth decoupled detector of Giannoulis, Massberg and Reiss, 2012).
opcode CompressGain, a, aaaaaa
  aPeak, aThreshold, aRatio, aAttack, aRelease, aKnee xin
  aOver   = 20 * log10(aPeak + 1e-10) - aThreshold
  aInKnee min limit:a(aOver + aKnee / 2, 0, 1000), aKnee
  aCut    = (aInKnee ^ 2 / (2 * aKnee + 1e-10) + limit:a(aOver - aKnee / 2, 0, 1000)) * (1 - 1 / aRatio)
  denorm aCut
  aCut follow2 aCut, 1e-9, k(aRelease) * log(1000)
  aCut follow2 aCut, k(aAttack) * log(1000), k(aAttack) * log(1000)
  xout ampdb(-aCut)
endop
