# The settings hold what was chosen for auto, in the scenario with the checksum acd1eb659a457a39.
version: 1
name: plant
seed: 1
duration: 2ms
topology:
  links:
    - {from: plc, to: a, length: 20m}
    - {from: a, to: b, delay: 2us}
    - {from: a, to: c, delay: 3us}
    - {from: c, to: b, delay: 3us}
    - {from: b, to: io1, length: 10m}
    - {from: c, to: io2, length: 10m, rate: 100Mbps}
  hosts:
    - plc
    - "io*"
  rate: 1Gbps
  buffer: 3MB
  availability: 99.99%
  processing: 1us
  frame_overhead: 0B
cqf:
  cycle: 2.4us
  queues: 3
clocks:
  error: 100ns
  drift: 20ppm
  nodes: {io2: {offset: 150ns}}
tcp:
  min_rto: 1ms
  recovery: newreno
  mss: 1460B
  initial_window: 10
flows:
  - {name: loop, type: detnet, from: plc, to: io1, period: 1ms, size: 100B, burst: 1, start: auto, min_delay: 0s, max_delay: 500us, protection: {disjoint: srlg, reorder: false, relays: true}}
  - {name: values, type: detnet, from: plc, to: [io1, io2], period: 1kHz, size: 130B, burst: 1, start: 0s, min_delay: 0s, max_delay: 1ms, max_jitter: 500us}
  - {name: trip, type: detnet, path: "io2>c>a>plc", period: 1ms, size: 64B, burst: 1, start: 0s, min_delay: 0s, max_delay: 1ms, both_ways: {max_asymmetry: 400us}}
  - {name: files, type: udp, from: plc, to: io1, rate: 12Mbps, size: 1500B, arrivals: even, start: 0s}
priority_by_deadline:
  7: 500us
  6: 1ms
settings:
  - {name: plain, queueing: priority, guarantee: true, preemption: [6, 7]}
  - {name: credit, queueing: cbs, cbs: {idle_slopes: {6: 20%}}}
  - {name: regulated, queueing: ats}
  - {name: timed, queueing: tas, tas: {priorities: [7]}}
  - {name: cyclic, queueing: cqf, cqf: {cycle: 25us, share: 50%, hold: 0s}}
