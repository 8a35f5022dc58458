name: "Class 01: oscillating"
description: Sheets arrive in pairs, so the interval alternates from the start.
nodes:
  shear:  { time: 6 }
  sheets: { type: mul, q: 2, after: shear }
  bend:   { time: 2, after: sheets }
