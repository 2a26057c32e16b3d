; FreezeChannel holds the spectrum of what a ring buffer has now. Its oldest sample is at iOldest.
; That moment, under a window, is convolved with aNoise, whose power is 1.
opcode FreezeChannel, a, aii
  aNoise, iRing, iOldest xin
  iSize = ftlen(iRing)
  iMoment ftgentmp 0, 0, -iSize, -2, 0
  iAt = 0
  while iAt < iSize do
    iWindow = sin($M_PI * iAt / iSize) ^ 2 / sqrt(iSize * 3 / 8)
    tablew table:i((iOldest + iAt) % iSize, iRing) * iWindow, iAt, iMoment
    iAt += 1
  od
  aHeld ftconv aNoise, iMoment, 2 ^ round(log2(iSize / 8))
  xout aHeld
endop
