; ResonateChannel sums the resonators at the frequencies of a table, from number iFirst on.
; Each rings for aDecay seconds, and their levels are such that pink noise keeps its own.
opcode ResonateChannel, a, aaaio
  aIn, aDecay, aFactor, iTable, iFirst xin
  aHertz limit aFactor * table:i(iFirst, iTable), 1, 0.49 * sr
  aCycles = aHertz * aDecay
  aSum zdf_2pole aIn * sqrt(aCycles * (2 / ftlen(iTable))), aHertz, aCycles * ($M_PI / log(1000)), 3
  if iFirst + 1 < ftlen(iTable) then
    aSum += ResonateChannel(aIn, aDecay, aFactor, iTable, iFirst + 1)
  endif
  xout aSum
endop
