# The caster is twice as fast as it need be, so it fills the queue and is blocked. After the set-ups
# the line settles into an uneven rhythm. Press l to see it run evenly, with half the queues.
name: Pump line
description: Housings are cast in pairs, then bored, sealed and tested.
unit: s
nodes:
  cast:  { time: 4, note: pours two housings at once }
  split: { type: mul, q: 2, after: cast, buffer: 0 }
  bore:  { time: 8, machines: 2, first: 16, after: split, buffer: 6 }
  seal:  { time: 2.5, after: bore, buffer: 1 }
  test:  { time: 3, first: 12, after: seal, buffer: 3, note: calibrates itself first }
