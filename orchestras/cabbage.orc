; Cabbage's own opcodes for its widgets' values, which are channels.
opcode cabbageGetValue, k, S
  SName xin
  xout chnget:k(SName)
endop

opcode cabbageGetValue, i, S
  SName xin
  xout chnget:i(SName)
endop

opcode cabbageGetValue, kk, S
  SName xin
  kValue chnget SName
  xout kValue, changed2:k(kValue)
endop

opcode cabbageSetValue, 0, SkP
  SName, kValue, kNow xin
  if kNow != 0 then
    chnset kValue, SName
  endif
endop
