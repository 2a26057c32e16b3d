; Convolution with the response in a table, from its sample iFrom on. A fast convolution comes late by
; its block, so each is given the part of the response that begins there. Later parts have longer blocks.
opcode ConvolveFrom, a, aii
  aIn, iTable, iFrom xin
  iTo = iFrom < 16384 ? iFrom * 16 : ftlen(iTable)
  aSum ftconv aIn, iTable, iFrom, iFrom, iTo - iFrom
  if iTo < ftlen(iTable) then
    aSum += ConvolveFrom(aIn, iTable, iTo)
  endif
  xout aSum
endop

; The first 64 samples are convolved directly, so that nothing is late.
opcode ConvolveChannel, a, ai
  aIn, iTable xin
  aFirst dconv aIn, 64, iTable
  xout aFirst + ConvolveFrom(aIn, iTable, 64)
endop

; The sum of the squares of a table.
opcode Energy, i, i
  iTable xin
  iValues[] init ftlen(iTable)
  copyf2array iValues, iTable
  xout dot(iValues, iValues)
endop
