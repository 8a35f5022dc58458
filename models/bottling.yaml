# A small bottling line. The filler and the labeller each need a set-up, so bottles
# pile up in front of them; the line then runs fast until both backlogs are gone.
name: Bottling line
description: Trays of empty bottles are unpacked, rinsed, filled, capped and labelled.
unit: s
nodes:
  depallet: { time: 12, note: lifts one tray off the pallet }
  unpack:   { type: mul, q: 4, after: depallet, note: four bottles in a tray }
  rinse:    { time: 1.5, after: unpack }
  fill:     { time: 2, first: 18, after: rinse, note: primes its valves before the first bottle }
  cap:      { time: 1.2, after: fill }
  label:    { time: 1, first: 7, after: cap, note: threads a new roll first }
