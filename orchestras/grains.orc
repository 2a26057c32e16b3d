; Grains plays a page of grains that were chosen beforehand, through one `grain` generator.
;
;   p4, p5  where the page is, and its count of values
;   p6      a table to load it into
;   p7      output channel
;
; A page has three values a grain: its onset in samples after the note's, its frequency in Hz and
; its amplitude. `grain` fires on a pulse in its density, and reads its amplitude and pitch there.
; It misses a pulse on the first sample of a control block, but always fires as its note starts;
; so a grain on such a sample opens a new page. Change ksmps, and a few grains will be missed.
instr Grains
  iPage LoadPage p4, p5, p6
  kNext  init 0
  kBlock init 0

  aPulse, aFreq, aAmp init 0, 0, 0
  clear aPulse, aFreq, aAmp
  while kNext < p5 do
    kAt = table:k(kNext, iPage) - kBlock
    if kAt >= ksmps kgoto play
    vaset 2 * sr, kAt, aPulse
    vaset table:k(kNext + 1, iPage), kAt, aFreq
    vaset table:k(kNext + 2, iPage), kAt, aAmp
    kNext += 3
  od
play:
  kBlock += ksmps

  aCloud grain aAmp, aFreq, aPulse, 0, 0, giGrainLength, giSine, giWindow, giGrainLength, 1
  outch p7, aCloud * giGain
endin
