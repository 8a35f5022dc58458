# Two saloons and then an estate, again and again. No station averages more than 6 min.
name: Mixed-model line
description: Each station is slow on another model, and with no room between them the delays add up.
unit: min
nodes:
  trim:  { time: [5, 5, 8] }
  seats: { time: [7, 4, 6], after: trim, buffer: 0 }
  test:  { time: 6, after: seats, buffer: 1 }
