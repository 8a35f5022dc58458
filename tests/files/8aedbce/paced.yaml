version: 1
name: Gearbox assembly
description: A machined housing and a set of three hardened gears meet on the bench.
unit: min
nodes:
  cast:     { time: 8, first: 70, pace: { start: 70, every: 10 }, note: the die must heat up }
  mill:     { time: 15, machines: 2, after: cast }
  hob:      { time: 3, pace: { start: 3, every: 10/3 }, note: cuts one gear }
  basket:   { type: div, q: 6, after: hob, note: six gears go into the furnace together }
  harden:   { time: 20, after: basket }
  quench:   { type: delay, time: 12, after: harden, note: baskets cool side by side }
  sets:     { type: mul, q: 2, after: quench, pace: { start: 155/3, every: 10 }, note: a basket holds two sets of three }
  kit:      { type: and, after: [mill, sets] }
  assemble: { time: 7, after: kit }
  test:     { time: 5, after: assemble }
