; A pitch shift by two heads, half a turn apart, that pass over the last iWindow seconds.
; Each is silent as it leaps back. aPhase counts their turns, and aTurns is their speed.
opcode PitchChannel, a, aaai
  aIn, aPhase, aTurns, iWindow xin
  denorm aIn
  ; What would rise past half of the sample rate is taken away first.
  aEdge = 0.49 * sr / limit:a(1 - aTurns * iWindow, 1, 100)
  aIn zdf_2pole zdf_2pole(aIn, aEdge, 0.541), aEdge, 1.307
  aOther = frac(aPhase + 0.5)
  aEnd delayr iWindow + 0.01
  aFirst  deltap3 aPhase * iWindow + 0.002
  aSecond deltap3 aOther * iWindow + 0.002
  delayw aIn
  xout aFirst * sin(aPhase * $M_PI) + aSecond * sin(aOther * $M_PI)
endop
