; RoomLine is one path between two walls. It loses 60 dB in kDecay seconds, and as much again at kDamping Hz.
; It is a control block shorter than iSeconds, since its sound waits for that long to go round.
opcode RoomLine, a, aikk
  aIn, iSeconds, kDecay, kDamping xin
  kGain = 0.001 ^ (iSeconds / kDecay)
  kEdge = 1 + (1 - cos(2 * $M_PI * min:k(kDamping / sr, 0.5))) / (1 / kGain ^ 2 - 1)
  kPole = kEdge - sqrt(kEdge ^ 2 - 1)
  aDull biquad aIn * a(kGain), 1 - kPole, 0, 0, 1, -kPole, 0
  xout delay(aDull, (int(iSeconds * sr) - ksmps + 0.1) / sr)
endop

; RoomScatter turns each attack into many, so that the room does not flutter.
opcode RoomScatter, a, ai
  aIn, iSize xin
  aIn alpass aIn, 0.06 * iSize, 0.0047 * iSize
  aIn alpass aIn, 0.09 * iSize, 0.0073 * iSize
  xout alpass(aIn, 0.13 * iSize, 0.0127 * iSize)
endop

; A room with two sides. Each line feeds the next, and all reflect a share of their sum.
; The sound enters at a level that makes the room as loud as itself, whatever the decay.
opcode RoomPair, aa, aaaa
  aLeft, aRight, aDecay, aDamping xin
  kDecay, kDamping = k(aDecay), k(aDamping)
  a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12 init 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
  aLevel = sqrt((exp(0.8 / aDecay) - 1) / 12)
  aLeft  = RoomScatter(aLeft, 1) * aLevel
  aRight = RoomScatter(aRight, 1.13) * aLevel
  denorm aLeft, aRight
  aOutLeft  = a1 + a2 - a3 + a4 + a5 + a6 - a7 - a8 - a9 + a10 - a11 - a12
  aOutRight = a1 - a2 + a3 + a4 - a5 + a6 - a7 - a8 - a9 - a10 + a11 + a12
  aWall = (a1 + a2 + a3 + a4 + a5 + a6 + a7 + a8 + a9 + a10 + a11 + a12) / -6
  aLast = a12
  a12 RoomLine aWall + a11 - aRight, 0.0971, kDecay, kDamping
  a11 RoomLine aWall + a10 - aLeft,  0.0533, kDecay, kDamping
  a10 RoomLine aWall + a9 + aRight,  0.0417, kDecay, kDamping
  a9  RoomLine aWall + a8 + aLeft,   0.0829, kDecay, kDamping
  a8  RoomLine aWall + a7 - aRight,  0.0293, kDecay, kDamping
  a7  RoomLine aWall + a6 - aLeft,   0.0677, kDecay, kDamping
  a6  RoomLine aWall + a5 + aRight,  0.0599, kDecay, kDamping
  a5  RoomLine aWall + a4 - aLeft,   0.0359, kDecay, kDamping
  a4  RoomLine aWall + a3 - aRight,  0.0751, kDecay, kDamping
  a3  RoomLine aWall + a2 + aLeft,   0.0907, kDecay, kDamping
  a2  RoomLine aWall + a1 + aRight,  0.0473, kDecay, kDamping
  a1  RoomLine aWall + aLast + aLeft, 0.0251, kDecay, kDamping
  xout aOutLeft, aOutRight
endop
