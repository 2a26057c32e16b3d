; The gain that keeps aPeak under a ceiling. It falls at once, and aRelease is the time constant of its return.
opcode LimiterGain, a, aaa
  aPeak, aCeiling, aRelease xin
  aOver limit aPeak / ampdb(aCeiling), 1, 1e30
  xout 1 / follow2(aOver, 1e-9, k(aRelease) * log(1000))
endop
