name: "Variant 2: mul"
description: Each bar is cut into three pieces at once. The paper spaces them out.
nodes:
  saw:    { time: 7 }
  pieces: { type: mul, q: 3, after: saw }
