# The saw works only in the early shift, and cuts ahead for the late one. The late shift has one welder fewer.
name: Two shifts
description: It teaches shifts, crews and demand. Ask for the date of an order with `analyze --items 500`.
unit: min
start: 2027-01-04
demand: { items: 110, per: day }
shifts:
  early: { days: mon-fri, hours: 06:00-14:00 }
  late:  { days: mon-fri, hours: 14:00-22:00 }
resources:
  welders: { count: { early: 2, late: 1 } }
nodes:
  saw:   { time: 3, shift: early }
  weld:  { time: 12, machines: 2, by: welders, after: saw, buffer: 50 }
  paint: { time: 5, after: weld, buffer: 4 }
