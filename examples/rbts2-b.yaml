# RBTS Bus 2 with overhead lines (Allan, Billinton, Sjarief, Goel and So, 1991).
# Case B: no disconnects, fuses or ties.
format: 1
name: RBTS Bus 2, case B

settings:
  switching: 1h

types:
  overhead: {kind: line, failure_rate_per_km: 0.065, repair: 5h}
  transformer: {kind: transformer, failure_rate: 0.015, repair: 200h}

sources:
  - {id: GRID, node: BUS}

components:
  - {id: S1, type: overhead, from: BUS, to: N11, length_km: 0.75, from_device: breaker}
  - {id: S2, type: overhead, from: N11, to: LP1h, length_km: 0.6}
  - {id: T1, type: transformer, from: LP1h, to: LP1}
  - {id: S3, type: overhead, from: N11, to: LP2h, length_km: 0.8}
  - {id: T2, type: transformer, from: LP2h, to: LP2}
  - {id: S4, type: overhead, from: N11, to: N12, length_km: 0.75}
  - {id: S5, type: overhead, from: N12, to: LP3h, length_km: 0.8}
  - {id: T3, type: transformer, from: LP3h, to: LP3}
  - {id: S6, type: overhead, from: N12, to: LP4h, length_km: 0.6}
  - {id: T4, type: transformer, from: LP4h, to: LP4}
  - {id: S7, type: overhead, from: N12, to: N13, length_km: 0.75}
  - {id: S8, type: overhead, from: N13, to: LP5h, length_km: 0.8}
  - {id: T5, type: transformer, from: LP5h, to: LP5}
  - {id: S9, type: overhead, from: N13, to: LP6h, length_km: 0.75}
  - {id: T6, type: transformer, from: LP6h, to: LP6}
  - {id: S10, type: overhead, from: N13, to: N14, length_km: 0.6}
  - {id: S11, type: overhead, from: N14, to: LP7h, length_km: 0.8}
  - {id: T7, type: transformer, from: LP7h, to: LP7}
  - {id: S12, type: overhead, from: BUS, to: N21, length_km: 0.75, from_device: breaker}
  - {id: S13, type: overhead, from: N21, to: LP8, length_km: 0.8}
  - {id: S14, type: overhead, from: N21, to: N22, length_km: 0.6}
  - {id: S15, type: overhead, from: N22, to: LP9, length_km: 0.8}
  - {id: S16, type: overhead, from: BUS, to: N31, length_km: 0.75, from_device: breaker}
  - {id: S17, type: overhead, from: N31, to: LP10h, length_km: 0.6}
  - {id: T10, type: transformer, from: LP10h, to: LP10}
  - {id: S18, type: overhead, from: N31, to: N32, length_km: 0.8}
  - {id: S19, type: overhead, from: N32, to: LP11h, length_km: 0.75}
  - {id: T11, type: transformer, from: LP11h, to: LP11}
  - {id: S20, type: overhead, from: N32, to: LP12h, length_km: 0.8}
  - {id: T12, type: transformer, from: LP12h, to: LP12}
  - {id: S21, type: overhead, from: N32, to: N33, length_km: 0.6}
  - {id: S22, type: overhead, from: N33, to: LP13h, length_km: 0.75}
  - {id: T13, type: transformer, from: LP13h, to: LP13}
  - {id: S23, type: overhead, from: N33, to: LP14h, length_km: 0.8}
  - {id: T14, type: transformer, from: LP14h, to: LP14}
  - {id: S24, type: overhead, from: N33, to: N34, length_km: 0.75}
  - {id: S25, type: overhead, from: N34, to: LP15h, length_km: 0.6}
  - {id: T15, type: transformer, from: LP15h, to: LP15}
  - {id: S26, type: overhead, from: BUS, to: N41, length_km: 0.8, from_device: breaker}
  - {id: S27, type: overhead, from: N41, to: LP16h, length_km: 0.75}
  - {id: T16, type: transformer, from: LP16h, to: LP16}
  - {id: S28, type: overhead, from: N41, to: LP17h, length_km: 0.6}
  - {id: T17, type: transformer, from: LP17h, to: LP17}
  - {id: S29, type: overhead, from: N41, to: N42, length_km: 0.75}
  - {id: S30, type: overhead, from: N42, to: LP18h, length_km: 0.6}
  - {id: T18, type: transformer, from: LP18h, to: LP18}
  - {id: S31, type: overhead, from: N42, to: LP19h, length_km: 0.8}
  - {id: T19, type: transformer, from: LP19h, to: LP19}
  - {id: S32, type: overhead, from: N42, to: N43, length_km: 0.75}
  - {id: S33, type: overhead, from: N43, to: LP20h, length_km: 0.8}
  - {id: T20, type: transformer, from: LP20h, to: LP20}
  - {id: S34, type: overhead, from: N43, to: N44, length_km: 0.6}
  - {id: S35, type: overhead, from: N44, to: LP21h, length_km: 0.75}
  - {id: T21, type: transformer, from: LP21h, to: LP21}
  - {id: S36, type: overhead, from: N44, to: LP22h, length_km: 0.8}
  - {id: T22, type: transformer, from: LP22h, to: LP22}

loads:
  - {id: LP1, node: LP1, feeder: F1, customers: 210, average_kw: 535}
  - {id: LP2, node: LP2, feeder: F1, customers: 210, average_kw: 535}
  - {id: LP3, node: LP3, feeder: F1, customers: 210, average_kw: 535}
  - {id: LP4, node: LP4, feeder: F1, customers: 1, average_kw: 566}
  - {id: LP5, node: LP5, feeder: F1, customers: 1, average_kw: 566}
  - {id: LP6, node: LP6, feeder: F1, customers: 10, average_kw: 454}
  - {id: LP7, node: LP7, feeder: F1, customers: 10, average_kw: 454}
  - {id: LP8, node: LP8, feeder: F2, customers: 1, average_kw: 1000}
  - {id: LP9, node: LP9, feeder: F2, customers: 1, average_kw: 1150}
  - {id: LP10, node: LP10, feeder: F3, customers: 210, average_kw: 535}
  - {id: LP11, node: LP11, feeder: F3, customers: 210, average_kw: 535}
  - {id: LP12, node: LP12, feeder: F3, customers: 200, average_kw: 450}
  - {id: LP13, node: LP13, feeder: F3, customers: 1, average_kw: 566}
  - {id: LP14, node: LP14, feeder: F3, customers: 1, average_kw: 566}
  - {id: LP15, node: LP15, feeder: F3, customers: 10, average_kw: 454}
  - {id: LP16, node: LP16, feeder: F4, customers: 10, average_kw: 454}
  - {id: LP17, node: LP17, feeder: F4, customers: 200, average_kw: 450}
  - {id: LP18, node: LP18, feeder: F4, customers: 200, average_kw: 450}
  - {id: LP19, node: LP19, feeder: F4, customers: 200, average_kw: 450}
  - {id: LP20, node: LP20, feeder: F4, customers: 1, average_kw: 566}
  - {id: LP21, node: LP21, feeder: F4, customers: 1, average_kw: 566}
  - {id: LP22, node: LP22, feeder: F4, customers: 10, average_kw: 454}
