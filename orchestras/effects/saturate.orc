; Saturation by a hyperbolic tangent. Half of the drive, in decibels, is taken off again.
opcode SaturateChannel, a, aa
  aIn, aDrive xin
  aRoot = ampdb(aDrive / 2)
  xout tanh(aIn * aRoot * aRoot) / aRoot
endop
