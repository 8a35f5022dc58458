name: "Variant 6: put"
description: Two lanes merge in turn. The paper gives up half of the throughput here; the other methods do not.
nodes:
  upper: { time: 4 }
  lower: { time: 6 }
  merge: { type: put, after: [upper, lower] }
