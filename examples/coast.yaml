# A made-up network, with a catalogue's failure data. coast-log.csv is its outage log, which is made up too:
# its lines fail 0.2 times a year for each km, and three times as often on Cliffs, and take 3 h to repair.
format: 1
name: Coast (made up)

settings:
  switching: 1h

types:
  overhead: {kind: line, failure_rate_per_km: 0.065, repair: 5h}
  transformer: {kind: transformer, failure_rate: 0.015, repair: 10h, from_device: fuse}

sectors:
  homes: {cost_per_kw: {1min: 0.1, 1h: 3, 4h: 15, 8h: 36}}

sources:
  - {id: GRID, node: SUB}

components:
  - {id: T1, type: overhead, from: SUB, to: TN1, length_km: 4.9, from_device: breaker}
  - {id: TT1, type: transformer, from: TN1, to: TL1}
  - {id: T2, type: overhead, from: TN1, to: TN2, length_km: 5.4, from_device: switch}
  - {id: TT2, type: transformer, from: TN2, to: TL2}
  - {id: T3, type: overhead, from: TN2, to: TN3, length_km: 3.4, from_device: switch}
  - {id: TT3, type: transformer, from: TN3, to: TL3}
  - {id: T4, type: overhead, from: TN3, to: TN4, length_km: 3.6, from_device: switch}
  - {id: TT4, type: transformer, from: TN4, to: TL4}
  - {id: H1, type: overhead, from: SUB, to: HN1, length_km: 3.3, from_device: breaker}
  - {id: HT1, type: transformer, from: HN1, to: HL1}
  - {id: H2, type: overhead, from: HN1, to: HN2, length_km: 4.3, from_device: switch}
  - {id: HT2, type: transformer, from: HN2, to: HL2}
  - {id: H3, type: overhead, from: HN2, to: HN3, length_km: 5.6, from_device: switch}
  - {id: HT3, type: transformer, from: HN3, to: HL3}
  - {id: H4, type: overhead, from: HN3, to: HN4, length_km: 4.4, from_device: switch}
  - {id: HT4, type: transformer, from: HN4, to: HL4}
  - {id: F1, type: overhead, from: SUB, to: FN1, length_km: 5.5, from_device: breaker}
  - {id: FT1, type: transformer, from: FN1, to: FL1}
  - {id: F2, type: overhead, from: FN1, to: FN2, length_km: 3.7, from_device: switch}
  - {id: FT2, type: transformer, from: FN2, to: FL2}
  - {id: F3, type: overhead, from: FN2, to: FN3, length_km: 6.8, from_device: switch}
  - {id: FT3, type: transformer, from: FN3, to: FL3}
  - {id: F4, type: overhead, from: FN3, to: FN4, length_km: 8.7, from_device: switch}
  - {id: FT4, type: transformer, from: FN4, to: FL4}
  - {id: C1, type: overhead, from: SUB, to: CN1, length_km: 6.5, from_device: breaker}
  - {id: CT1, type: transformer, from: CN1, to: CL1}
  - {id: C2, type: overhead, from: CN1, to: CN2, length_km: 8.9, from_device: switch}
  - {id: CT2, type: transformer, from: CN2, to: CL2}
  - {id: C3, type: overhead, from: CN2, to: CN3, length_km: 6.3, from_device: switch}
  - {id: CT3, type: transformer, from: CN3, to: CL3}
  - {id: C4, type: overhead, from: CN3, to: CN4, length_km: 4.7, from_device: switch}
  - {id: CT4, type: transformer, from: CN4, to: CL4}

loads:
  - {id: Town 1, node: TL1, feeder: Town, customers: 137, average_kw: 164, sector: homes}
  - {id: Town 2, node: TL2, feeder: Town, customers: 84, average_kw: 101, sector: homes}
  - {id: Town 3, node: TL3, feeder: Town, customers: 334, average_kw: 401, sector: homes}
  - {id: Town 4, node: TL4, feeder: Town, customers: 358, average_kw: 430, sector: homes}
  - {id: Harbour 1, node: HL1, feeder: Harbour, customers: 319, average_kw: 383, sector: homes}
  - {id: Harbour 2, node: HL2, feeder: Harbour, customers: 104, average_kw: 125, sector: homes}
  - {id: Harbour 3, node: HL3, feeder: Harbour, customers: 95, average_kw: 114, sector: homes}
  - {id: Harbour 4, node: HL4, feeder: Harbour, customers: 342, average_kw: 410, sector: homes}
  - {id: Farms 1, node: FL1, feeder: Farms, customers: 349, average_kw: 419, sector: homes}
  - {id: Farms 2, node: FL2, feeder: Farms, customers: 174, average_kw: 209, sector: homes}
  - {id: Farms 3, node: FL3, feeder: Farms, customers: 358, average_kw: 430, sector: homes}
  - {id: Farms 4, node: FL4, feeder: Farms, customers: 355, average_kw: 426, sector: homes}
  - {id: Cliffs 1, node: CL1, feeder: Cliffs, customers: 85, average_kw: 102, sector: homes}
  - {id: Cliffs 2, node: CL2, feeder: Cliffs, customers: 83, average_kw: 100, sector: homes}
  - {id: Cliffs 3, node: CL3, feeder: Cliffs, customers: 128, average_kw: 154, sector: homes}
  - {id: Cliffs 4, node: CL4, feeder: Cliffs, customers: 133, average_kw: 160, sector: homes}
