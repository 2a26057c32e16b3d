; Instruments of exact pitch, for scales and chords.

giOrgan ftgen 0, 0, 8192, 10, 1, 0.45, 0.22, 0.2, 0, 0.08, 0, 0.06

; A tuned bar: overtones two octaves, and three octaves and a third, above the fundamental.
instr Mallet
  iHold = p3
  p3 += 1
  iDecay = limit(2.4 * sqrt(262 / p5), 0.6, 4)
  aOver = Mode(0.24, p5 * 4, iDecay * 0.25) + Mode(0.07, p5 * 10, iDecay * 0.07)
  aKnock Burst 0.25, p5 * 3, 0.02, p7
  aBar = Mode(0.74, p5, iDecay) + (aOver + aKnock) * (0.3 + 0.7 * p4)
  Place aBar * p4 * Gate(0.001, iHold, 1), p6
endin

; A string plucked near a fifth of its length. Its higher harmonics die sooner.
instr Harp
  iHold = p3
  p3 += 1.2
  iDecay = limit(3.2 * sqrt(220 / p5), 0.7, 6)
  aLow  = Mode(0.5, p5, iDecay) + Mode(0.3, p5 * 2, iDecay * 0.6)
  aHigh = Mode(0.17, p5 * 3, iDecay * 0.42) + Mode(0.08, p5 * 4, iDecay * 0.3)
  aHigh += Mode(0.04, p5 * 6, iDecay * 0.2) + Mode(0.03, p5 * 7, iDecay * 0.14)
  aNail Burst 0.12, 2500, 0.015, p7
  Place (aLow + (aHigh + aNail) * (0.4 + 0.6 * p4)) * p4 * Gate(0.002, iHold, 1.2), p6
endin

; A small bell, whose strike note is its lowest partial.
instr Bell
  iHold = p3
  p3 += 3
  iDecay = limit(5 * sqrt(440 / p5), 1.5, 8)
  aLow  = Mode(0.48, p5, iDecay) + Mode(0.2, p5 * 2.003, iDecay * 0.7)
  aHigh = Mode(0.17, p5 * 2.76, iDecay * 0.45) + Mode(0.1, p5 * 4.07, iDecay * 0.3)
  aHigh += Mode(0.07, p5 * 5.4, iDecay * 0.2) + Mode(0.04, p5 * 8.93, iDecay * 0.1)
  Place (aLow + aHigh * (0.4 + 0.6 * p4)) * p4 * Gate(0.001, iHold, 3), p6
endin

; Flue pipes, with a puff of air as they speak. The highest notes are plain sines.
instr Organ
  iHold = p3
  p3 += 0.12
  kFreq, kLevel Course iHold, p5, p8, p9, p10, p11
  aPipes poscil 0.8, kFreq, max(p5, p8) * 16 < sr ? giOrgan : -1, p7
  aPuff Burst 0.2, p5 * 5, 0.12, p7
  Place (aPipes + aPuff) * a(kLevel) * p4 * Gate(0.03, iHold, 0.12), p6
endin

instr Sine
  iHold = p3
  p3 += 0.03
  kFreq, kLevel Course iHold, p5, p8, p9, p10, p11
  Place poscil:a(p4, kFreq) * a(kLevel) * Gate(0.01, iHold, 0.03), p6
endin
