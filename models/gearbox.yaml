# An assembly with two sub-assemblies. The housing branch starts late, the gear
# branch is slower, so first one and then the other holds up the final assembly.
name: Gearbox assembly
description: A machined housing and a set of three hardened gears meet on the bench.
unit: min
nodes:
  # Housing
  cast:     { time: 8, first: 70, note: the die must heat up }
  mill:     { time: 15, machines: 2, after: cast }

  # Gear set
  hob:      { time: 3, note: cuts one gear }
  basket:   { type: div, q: 6, after: hob, note: six gears go into the furnace together }
  harden:   { time: 20, after: basket }
  quench:   { type: delay, time: 12, after: harden, note: baskets cool side by side }
  sets:     { type: mul, q: 2, after: quench, note: a basket holds two sets of three }

  # Final assembly
  kit:      { type: and, after: [mill, sets] }
  assemble: { time: 7, after: kit }
  test:     { time: 5, after: assemble }
