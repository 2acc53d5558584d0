# Temporary faults, reclosing and costs (Yun and Kim, 2003). The paper leaves its changes to RBTS Bus 2 to
# another; these are inferred from its tables: lengths tripled, no fuses, reclosers on S7, S21 and S32, 82.5%
# of temporary faults cleared by the first shot, and devices that fail open and are repaired with no transfer.
format: 1
name: Modified RBTS Bus 2 with momentary interruptions

settings:
  switching: 3min
  momentary_limit: 1min

types:
  overhead: {kind: line, failure_rate_per_km: 0.034, temporary_rate_per_km: 0.16, repair: 0.5h}
  feeder_breaker: {kind: breaker, passive_rate: 0.002, repair: 3h, switching: 3h, reclose: [{dead_time: 0.5s, clears: 0.825}, {dead_time: 15s, clears: 0.175}]}
  line_switch: {kind: switch, passive_rate: 0.002, repair: 3h, switching: 3h}
  line_recloser: {kind: recloser, passive_rate: 0.002, repair: 3h, switching: 3h, reclose: [{dead_time: 0.5s, clears: 0.825}, {dead_time: 15s, clears: 0.175}]}

sectors:
  residential: {cost_per_kw: {0.5s: 0.00068, 15s: 0.0052, 1min: 0.021, 20min: 0.093, 1h: 0.482, 4h: 4.914, 8h: 15.69}}
  commercial: {cost_per_kw: {0.5s: 0.02932, 15s: 0.2198, 1min: 0.881, 20min: 2.969, 1h: 8.552, 4h: 31.32, 8h: 83.01}}
  office: {cost_per_kw: {0.5s: 0.15912, 15s: 1.1923, 1min: 4.778, 20min: 9.878, 1h: 21.06, 4h: 68.83, 8h: 119.2}}
  industrial: {cost_per_kw: {0.5s: 0.05412, 15s: 0.4055, 1min: 1.625, 20min: 3.868, 1h: 9.085, 4h: 25.16, 8h: 55.81}}

sources:
  - {id: GRID, node: BUS}

components:
  - {id: S1, type: overhead, from: BUS, to: N11, length_km: 2.25, from_device: feeder_breaker}
  - {id: S2, type: overhead, from: N11, to: LP1, length_km: 1.8}
  - {id: S3, type: overhead, from: N11, to: LP2, length_km: 2.4}
  - {id: S4, type: overhead, from: N11, to: N12, length_km: 2.25, from_device: line_switch}
  - {id: S5, type: overhead, from: N12, to: LP3, length_km: 2.4}
  - {id: S6, type: overhead, from: N12, to: LP4, length_km: 1.8}
  - {id: S7, type: overhead, from: N12, to: N13, length_km: 2.25, from_device: line_recloser}
  - {id: S8, type: overhead, from: N13, to: LP5, length_km: 2.4}
  - {id: S9, type: overhead, from: N13, to: LP6, length_km: 2.25}
  - {id: S10, type: overhead, from: N13, to: N14, length_km: 1.8, from_device: line_switch}
  - {id: S11, type: overhead, from: N14, to: LP7, length_km: 2.4}
  - {id: S12, type: overhead, from: BUS, to: N21, length_km: 2.25, from_device: feeder_breaker}
  - {id: S13, type: overhead, from: N21, to: LP8, length_km: 2.4}
  - {id: S14, type: overhead, from: N21, to: N22, length_km: 1.8, from_device: line_switch}
  - {id: S15, type: overhead, from: N22, to: LP9, length_km: 2.4}
  - {id: S16, type: overhead, from: BUS, to: N31, length_km: 2.25, from_device: feeder_breaker}
  - {id: S17, type: overhead, from: N31, to: LP10, length_km: 1.8}
  - {id: S18, type: overhead, from: N31, to: N32, length_km: 2.4, from_device: line_switch}
  - {id: S19, type: overhead, from: N32, to: LP11, length_km: 2.25}
  - {id: S20, type: overhead, from: N32, to: LP12, length_km: 2.4}
  - {id: S21, type: overhead, from: N32, to: N33, length_km: 1.8, from_device: line_recloser}
  - {id: S22, type: overhead, from: N33, to: LP13, length_km: 2.25}
  - {id: S23, type: overhead, from: N33, to: LP14, length_km: 2.4}
  - {id: S24, type: overhead, from: N33, to: N34, length_km: 2.25, from_device: line_switch}
  - {id: S25, type: overhead, from: N34, to: LP15, length_km: 1.8}
  - {id: S26, type: overhead, from: BUS, to: N41, length_km: 2.4, from_device: feeder_breaker}
  - {id: S27, type: overhead, from: N41, to: LP16, length_km: 2.25}
  - {id: S28, type: overhead, from: N41, to: LP17, length_km: 1.8}
  - {id: S29, type: overhead, from: N41, to: N42, length_km: 2.25, from_device: line_switch}
  - {id: S30, type: overhead, from: N42, to: LP18, length_km: 1.8}
  - {id: S31, type: overhead, from: N42, to: LP19, length_km: 2.4}
  - {id: S32, type: overhead, from: N42, to: N43, length_km: 2.25, from_device: line_recloser}
  - {id: S33, type: overhead, from: N43, to: LP20, length_km: 2.4}
  - {id: S34, type: overhead, from: N43, to: N44, length_km: 1.8, from_device: line_switch}
  - {id: S35, type: overhead, from: N44, to: LP21, length_km: 2.25}
  - {id: S36, type: overhead, from: N44, to: LP22, length_km: 2.4}
  - {id: TIE12, kind: switch, from: N14, to: N22, normally_open: true}
  - {id: TIE34, kind: switch, from: N34, to: N44, normally_open: true}

loads:
  - {id: LP1, node: LP1, feeder: F1, customers: 210, average_kw: 535, sector: residential}
  - {id: LP2, node: LP2, feeder: F1, customers: 210, average_kw: 535, sector: residential}
  - {id: LP3, node: LP3, feeder: F1, customers: 210, average_kw: 535, sector: residential}
  - {id: LP4, node: LP4, feeder: F1, customers: 1, average_kw: 566, sector: office}
  - {id: LP5, node: LP5, feeder: F1, customers: 1, average_kw: 566, sector: office}
  - {id: LP6, node: LP6, feeder: F1, customers: 12, average_kw: 454, sector: commercial}
  - {id: LP7, node: LP7, feeder: F1, customers: 12, average_kw: 454, sector: commercial}
  - {id: LP8, node: LP8, feeder: F2, customers: 1, average_kw: 1000, sector: industrial}
  - {id: LP9, node: LP9, feeder: F2, customers: 1, average_kw: 1150, sector: industrial}
  - {id: LP10, node: LP10, feeder: F3, customers: 210, average_kw: 535, sector: residential}
  - {id: LP11, node: LP11, feeder: F3, customers: 210, average_kw: 535, sector: residential}
  - {id: LP12, node: LP12, feeder: F3, customers: 210, average_kw: 450, sector: residential}
  - {id: LP13, node: LP13, feeder: F3, customers: 1, average_kw: 566, sector: office}
  - {id: LP14, node: LP14, feeder: F3, customers: 1, average_kw: 566, sector: office}
  - {id: LP15, node: LP15, feeder: F3, customers: 12, average_kw: 454, sector: commercial}
  - {id: LP16, node: LP16, feeder: F4, customers: 12, average_kw: 454, sector: commercial}
  - {id: LP17, node: LP17, feeder: F4, customers: 210, average_kw: 450, sector: residential}
  - {id: LP18, node: LP18, feeder: F4, customers: 210, average_kw: 450, sector: residential}
  - {id: LP19, node: LP19, feeder: F4, customers: 210, average_kw: 450, sector: residential}
  - {id: LP20, node: LP20, feeder: F4, customers: 1, average_kw: 566, sector: office}
  - {id: LP21, node: LP21, feeder: F4, customers: 1, average_kw: 566, sector: office}
  - {id: LP22, node: LP22, feeder: F4, customers: 12, average_kw: 454, sector: commercial}
