# A small bottling line. The filler must be rinsed and primed first, so bottles
# pile up in front of it; the line then runs fast until that backlog is gone.
name: Bottling line
description: Trays of empty bottles are unpacked, filled, capped and labelled.
unit: s
nodes:
  depallet: { time: 12, note: lifts one tray off the pallet }
  unpack:   { type: mul, q: 4, after: depallet, note: four bottles in a tray }
  rinse:    { time: 2.5, after: unpack }
  fill:     { time: 2, first: 22, after: rinse, note: primes its valves before the first bottle }
  cap:      { time: 1.5, after: fill }
  label:    { time: 1.75, after: cap }
