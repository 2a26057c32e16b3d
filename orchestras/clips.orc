; The user's own sound objects. p4 is the amplitude, p5 the position, p6 an index into giClips.

; Count gives the samples since the note began. Its quarter keeps a table from reading one early.
opcode Count, a, i
  iLength xin
  xout line:a(0.25, iLength, iLength * sr + 0.25)
endop

instr Clip
  Place table:a(Count(p3), giClips[p6]) * linen:a(p4, 0.001, p3, 0.003), p5
endin

; Imprint filters the input, giClips[p7], by a sound's 64-bin signature and shapes it by the sound's
; envelope. p6 is the signature as an impulse response, and the next table is the envelope.
; The input runs on from p8 seconds, in a loop.
instr Imprint
  aCount Count p3
  aInput table (aCount + round(p8 * sr)) % (ftlen(giClips[p7]) - 1), giClips[p7]
  aShape tablei aCount / (p3 * sr) * (ftlen(giClips[p6 + 1]) - 2), giClips[p6 + 1]
  aColour dconv aInput, 128, giClips[p6]
  Place aColour * aShape * linen:a(p4, 0.001, p3, 0.003), p5
endin
