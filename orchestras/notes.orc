; Every instrument below takes the same p-fields, and rings on after p3.
;
;   p4  amplitude      p6  position, 0 to 1
;   p5  frequency      p7  seed of its noise, between 0 and 1
;
; Sustained instruments may be given more:
;
;   p8             the frequency at the end of a glissando; or, with a minus sign, a table of
;                  seconds and MIDI numbers in turn for the pitch to slide through
;   p9, p10, p11   shares of the amplitude at the start, middle and end

; Mode is one partial that falls by 60 dB in iDecay seconds. It is left out if it would alias.
opcode Mode, a, iii
  iAmp, iFreq, iDecay xin
  aMode poscil expon:a(1, iDecay, 0.001), iFreq
  xout aMode * (iFreq < sr * 0.48 ? iAmp : 0)
endop

; Burst is a stroke's noise: a band around iFreq that dies in iDecay seconds.
opcode Burst, a, iiii
  iAmp, iFreq, iDecay, iSeed xin
  aNoise rand iAmp, iSeed, 1
  iCentre = min(iFreq, sr * 0.35)
  xout butterbp(aNoise * expon:a(1, iDecay, 0.001), iCentre, iCentre)
endop

; Drift wanders by up to iDepth, about iRate times a second. Csound 6 and 7 disagree on `randi`.
opcode Drift, k, iii
  iDepth, iRate, iSeed xin
  kSlow poscil iDepth * 0.6, iRate * (0.3 + 0.2 * iSeed), -1, iSeed
  kFast poscil iDepth * 0.4, iRate * (0.9 - 0.2 * iSeed), -1, frac(iSeed * 7)
  xout kSlow + kFast
endop

; Gate opens in iRise seconds, holds to iHold, and closes in iFall.
opcode Gate, a, iii
  iRise, iHold, iFall xin
  iRise = min(iRise, iHold / 2)
  aGate linseg 0, iRise, 1, iHold - iRise, 1, iFall, 0
  xout aGate * aGate
endop

; Course gives a sustained note's frequency and level as they move over iHold seconds.
opcode Course, kk, iiiiii
  iHold, iFrom, iTo, iFirst, iMiddle, iLast xin
  if iTo < 0 then
    kAt init 0
    kNow line 0, 1, 1
    while kAt + 4 < ftlen(-iTo) && kNow >= table:k(kAt + 2, -iTo) do
      kAt += 2
    od
    kSince = table:k(kAt, -iTo)
    kShare = min(1, (kNow - kSince) / (table:k(kAt + 2, -iTo) - kSince))
    kFreq = 440 * 2 ^ ((table:k(kAt + 1, -iTo) * (1 - kShare) + table:k(kAt + 3, -iTo) * kShare - 69) / 12)
  else
    kFreq = iFrom * 2 ^ linseg:k(0, iHold, log2((iTo > 0 ? iTo : iFrom) / iFrom))
  endif
  kLevel init 1
  if iFirst > 0 then
    kLevel = ampdb(linseg:k(dbamp(iFirst), iHold / 2, dbamp(iMiddle), iHold / 2, dbamp(iLast)))
  endif
  xout kFreq, kLevel
endop
