; A Butterworth high-pass of two poles, in a form that stays smooth while its cutoff moves.
opcode HighpassChannel, a, aa
  aIn, aCutoff xin
  denorm aIn
  xout zdf_2pole(aIn, limit:a(aCutoff, 1, 0.49 * sr), sqrt(0.5), 1)
endop
