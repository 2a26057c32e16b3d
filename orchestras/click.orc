; A click for players to follow. It is at full level at once, so that it marks its very moment.
;
;   p4  amplitude      p5  frequency
instr Click
  aFall expon p4, p3, p4 / 1000
  out giGain * poscil:a(aFall, p5, -1, 0.25)
endin
