# Every node is consumed, so `final` says where finished parts are counted.
name: Pallet loop
description: No station is the bottleneck here. There are too few pallets.
unit: min
final: unload
nodes:
  load:   { time: 2, after: back, stock: 3, note: three pallets wait here at the start }
  weld:   { time: 5, after: load, buffer: 1 }
  unload: { time: 3, after: weld, buffer: 1 }
  back:   { type: delay, time: 8, after: unload, note: the return belt }
