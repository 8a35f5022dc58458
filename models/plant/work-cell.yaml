# The columns of a standard work sheet are `manual` and `walk`, and `time` is manual plus automatic time.
name: Standard work cell
description: It teaches why one piece stays in each automatic machine. Take a stock away, and the operator has to wait.
unit: s
demand: { items: 1, per: 50 }
resources:
  operator: { round: [turn, mill, deburr, check] }
nodes:
  turn:   { time: 40, by: operator, manual: 8, walk: 2 }
  mill:   { time: 33, by: operator, manual: 7, walk: 3, after: turn, stock: 1, buffer: 1 }
  deburr: { time: 12, by: operator, walk: 2, after: mill, stock: 1, buffer: 1 }
  check:  { time: 9, by: operator, walk: 5, after: deburr, buffer: 1 }
