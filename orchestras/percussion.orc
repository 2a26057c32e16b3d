; Skins, woods and metals. A stroke rings for its own time; a harder one is brighter.

; A drumhead: the modes of a round membrane, over a fundamental that sags as the head relaxes.
instr Skin
  iDecay = limit(0.55 * sqrt(110 / p5), 0.18, 0.85)
  p3 = iDecay + 0.05
  aSag  expon 0.35, 0.08, 0.01
  aHead poscil expon:a(0.62, iDecay, 0.00062), p5 * (1 + aSag * p4)
  aRim  = Mode(0.22, p5 * 1.594, iDecay * 0.55) + Mode(0.15, p5 * 2.136, iDecay * 0.4)
  aRim += Mode(0.10, p5 * 2.296, iDecay * 0.35) + Mode(0.08, p5 * 2.918, iDecay * 0.25)
  aSlap Burst 1.1, 900 + p5 * 4, 0.05, p7
  aDrum = (aHead + (aRim + aSlap) * (0.5 + 0.5 * p4)) * Gate(0.0002, iDecay + 1, 1)
  Place atone(aDrum, 15) * p4 * Gate(0.0001, iDecay, 0.05), p6
endin

; A wood block: a few short modes and the click of the stick.
instr Wood
  iDecay = limit(0.13 * sqrt(800 / p5), 0.06, 0.22)
  p3 = iDecay + 0.03
  aBlock = Mode(0.66, p5, iDecay) + Mode(0.2, p5 * 1.47, iDecay * 0.5)
  aEdge  = Mode(0.2, p5 * 2.57, iDecay * 0.4) + Mode(0.1, p5 * 4.16, iDecay * 0.25)
  aClick Burst 0.5, 3500, 0.012, p7
  Place (aBlock + (aEdge + aClick) * (0.4 + 0.6 * p4)) * p4 * Gate(0.0002, iDecay, 0.03), p6
endin

; A metal plate: long inharmonic modes that beat, each stroke landing on a slightly new spot.
instr Metal
  p3 = 2.2
  aLow  = Mode(0.26, p5, 2.4) + Mode(0.1, p5 * 1.007, 1.9) + Mode(0.1 + 0.1 * p7, p5 * 1.73, 1.6)
  aHigh = Mode(0.2 - 0.1 * p7, p5 * 2.33, 1.3) + Mode(0.13, p5 * 3.91, 0.9)
  aHigh += Mode(0.1, p5 * 4.11, 0.8) + Mode(0.08, p5 * 6.3, 0.5) + Mode(0.06, p5 * 9.17, 0.3)
  aClang Burst 0.3, 6500, 0.06, p7
  Place (aLow + (aHigh + aClang) * (0.4 + 0.6 * p4)) * p4 * Gate(0.0002, 1.8, 0.4), p6
endin
