; LoadClip reads one of the user's sounds, once, as the score starts. Its table is then giClips[p7].
;
;   p4, p5, p6  as for LoadPage        p7  its index        p8  its peak
giClips[] init 4000

instr LoadClip
  iTable LoadPage p4, p5, p6
  vmult_i iTable, p8 / 32767, p5
  giClips[p7] = iTable
  turnoff
endin
