# A classroom case in process analysis. Cooling is a delay, not an operation:
# any number of trays can cool at once.
name: Cookie kitchen
description: One cook, one oven, and one order on each tray.
unit: min
nodes:
  prepare: { time: 8 }
  oven:    { time: 10, after: prepare }
  cool:    { type: delay, time: 5, after: oven }
  pack:    { time: 3, after: cool }
