; A delay of aSamples, with feedback. Its line holds iLongest seconds.
opcode DelayChannel, a, aaai
  aIn, aSamples, aFeedback, iLongest xin
  aEnd delayr iLongest
  aEcho deltap3 aSamples / sr
  delayw aIn + aEcho * aFeedback
  xout aEcho
endop
