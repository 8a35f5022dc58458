name: "Class 10: transient"
description: The oven heats up, works off its backlog, and then keeps the pace of the mixer.
nodes:
  mix:  { time: 4 }
  bake: { time: 3, first: 15, after: mix }
