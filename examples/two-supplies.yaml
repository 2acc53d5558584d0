# A substation with two redundant supplies. The data are made up, at ordinary rates. Its load is lost only when
# outages overlap, or when a breaker sticks: see the cut sets that `distrel analyze --out DIR` writes.
format: 1
name: Substation with two supplies

weather: {normal: 200h, adverse: 2h, repair_in_adverse: false}

types:
  breaker: {success_probability: 0.995}
  line: {failure_rate: 0.2, adverse_rate: 20, repair: 10h, from_device: breaker}
  transformer: {failure_rate: 0.015, repair: 200h, maintenance_rate: 1, maintenance: 8h, to_device: breaker}

sources:
  - {id: NORTH, node: N}
  - {id: SOUTH, node: S}

components:
  - {id: L1, type: line, from: N, to: H1}
  - {id: T1, type: transformer, from: H1, to: BUS}
  - {id: L2, type: line, from: S, to: H2}
  - {id: T2, type: transformer, from: H2, to: BUS}

loads:
  - {id: Town, node: BUS, feeder: town, customers: 8000, average_kw: 15000, sector: yun_residential}
