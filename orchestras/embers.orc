; Ember is one crack of burning charcoal: a splinter that rings at p5 Hz, and at a partial above that.
instr Ember
  aLevel expon p4, p3, p4 / 1000
  aRing = poscil(aLevel, p5) + poscil(aLevel * aLevel / p4, min(p5 * 2.76, 0.47 * sr))
  out butterhp(aRing, p5 / 2)
endin
