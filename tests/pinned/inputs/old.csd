<CsoundSynthesizer>
<CsInstruments>
gaEcho init 0
instr 1
  aTone oscil p4 * linen:k(1, 0.01, p3, 0.05), p5, 1
  gaEcho += aTone
  out aTone
endin
instr 9
  out delay(gaEcho / 2, 0.1)
  gaEcho = 0
endin
</CsInstruments>
<CsScore>
f 1 0 1024 10 1 0.5
i 1 0 0.5 4000 220
i 1 + . 6000 330
i 1 + . . 440
</CsScore>
</CsoundSynthesizer>
