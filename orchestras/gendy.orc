; Xenakis's dynamic stochastic synthesis, as Luque (2009) describes it, for you to edit and reuse.

; Reflect folds a value back between two elastic barriers, however far it has overshot.
opcode Reflect, k, kkk
  kValue, kLow, kHigh xin
  kWidth = kHigh - kLow
  kTurns = (kValue - kLow) / max:k(2 * kWidth, 1e-12)
  xout kHigh - kWidth * abs(2 * (kTurns - floor(kTurns)) - 1)
endop

; Step draws a number from -1 to 1: a law at scale iWidth, reflected at those limits.
; Laws: 0 uniform, 1 Gaussian, 2 Cauchy, 3 logistic, 4 hyperbolic cosine, 5 arcsine,
; 6 exponential, 7 Poisson. The last three are one-sided, and take the sign of kDraw.
opcode Step, k, iii
  iLaw, iWidth, iSeed xin
  kDraw  rand 0.999999, iSeed, 1
  kOther rand 1, frac(iSeed * 7.3) * 0.98 + 0.01, 1
  kZ = (kDraw + 1) / 2
  if iLaw == 0 then
    kStep = kDraw
  elseif iLaw == 1 then
    kStep = sqrt(-2 * log(kZ)) * cos($M_PI * kOther)
  elseif iLaw == 2 then
    kStep = tan($M_PI * (kZ - 0.5))
  elseif iLaw == 3 then
    kStep = log(kZ / (1 - kZ))
  elseif iLaw == 4 then
    kStep = log(tan($M_PI_2 * kZ))
  elseif iLaw == 5 then
    kStep = signum(kDraw) * (1 - cos($M_PI * kDraw)) / 2
  elseif iLaw == 6 then
    kStep = -signum(kDraw) * log(1 - abs(kDraw))
  else
    kCount = 0
    kTerm = exp(-2)
    kSum = kTerm
    while kSum < abs(kDraw) do
      kCount += 1
      kTerm *= 2 / kCount
      kSum += kTerm
    od
    kStep = signum(kDraw) * kCount
  endif
  xout Reflect(kStep * iWidth, -1, 1)
endop

; Walk moves a position between kLow and kHigh. In the first order (1977) the step moves it. In the
; second (1991) the step moves its speed, the primary walk, which has barriers of its own.
opcode Walk, kk, kkkkkki
  kPosition, kSpeed, kStep, kLow, kHigh, kPrimary, iOrder xin
  if iOrder == 2 then
    kSpeed Reflect kSpeed + kStep, -kPrimary, kPrimary
  else
    kSpeed = kStep
  endif
  xout Reflect(kPosition + kSpeed, kLow, kHigh), kSpeed
endop

; Gendy is one voice. iFirstTimes and iFirstAmps hold each breakpoint's first length and amplitude.
; Lengths are in samples, and are rounded if iWhole is 1. The k-rate inputs may move.
opcode Gendy, a, i[]i[]iiikkkkiikkkii
  iFirstTimes[], iFirstAmps[], iOrder, iWhole, iSeed, \
    kShort, kLong, kTimePrimary, kTimeStep, iTimeLaw, iTimeWidth, \
    kLimit, kAmpPrimary, kAmpStep, iAmpLaw, iAmpWidth xin
  iPoints lenarray iFirstTimes
  kTimes[] init iPoints
  kAmps[] init iPoints
  kTimeSpeeds[] init iPoints
  kAmpSpeeds[] init iPoints
  kPoint, kLeft, kTo, kSlope, kMade init 0, 0, 0, 0, 0
  aOut init 0

  kSample = 0
  while kSample < ksmps do
    if kLeft <= 0 then
      ; The line has reached its breakpoint: move the next one, and head for it.
      if kMade < iPoints then
        kTimes[kPoint] = iFirstTimes[kPoint]
        kAmps[kPoint] = iFirstAmps[kPoint]
        kMade += 1
      endif
      kMove = kTimeStep * Step(iTimeLaw, iTimeWidth, iSeed)
      kTime, kSpeed Walk kTimes[kPoint], kTimeSpeeds[kPoint], kMove, kShort, kLong, kTimePrimary, iOrder
      kTimes[kPoint] = kTime
      kTimeSpeeds[kPoint] = kSpeed
      kMove = kAmpStep * Step(iAmpLaw, iAmpWidth, frac(iSeed * 3.7) * 0.98 + 0.01)
      kAmp, kSpeed Walk kAmps[kPoint], kAmpSpeeds[kPoint], kMove, -kLimit, kLimit, kAmpPrimary, iOrder
      kAmps[kPoint] = kAmp
      kAmpSpeeds[kPoint] = kSpeed

      kLength = iWhole == 1 ? round(kTime) : kTime
      kSlope = (kAmp - kTo) / kLength
      kTo = kAmp
      kLeft += kLength
      kPoint = (kPoint + 1) % iPoints
    endif
    aOut[kSample] = kTo - kSlope * kLeft
    kLeft -= 1
    kSample += 1
  od
  xout aOut
endop
