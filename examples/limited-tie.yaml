# Two 11 kV feeders with a tie between their ends. The data are made up. The village's feeder cannot carry the town's
# at an acceptable voltage, so the tie is worth less than it seems. Compare:
#   distrel flow limited-tie.yaml
#   distrel analyze limited-tie.yaml --vary settings.power_flow=false
format: 1
name: Two feeders with a tie of limited use

settings:
  power_flow: true            # Restoration keeps within ratings and above the least voltage.
  min_voltage_pu: 0.94
  emergency_rating: 1.2       # While something is out, 120% of a rating is allowed.

types:
  overhead: {kind: line, failure_rate_per_km: 0.08, repair: 5h, r_ohm_per_km: 0.31, x_ohm_per_km: 0.36, rating_a: 280}
  spur: {type: overhead, r_ohm_per_km: 1.2, x_ohm_per_km: 0.8, rating_a: 90, from_device: fuse}
  cable: {kind: line, failure_rate_per_km: 0.03, repair: 12h, r_ohm_per_km: 0.21, x_ohm_per_km: 0.11, b_us_per_km: 95, rating_a: 300}

sources:
  - {id: GRID, node: HV, voltage_kv: 66}

components:
  - {id: TX, kind: transformer, from: HV, to: BUS, to_kv: 11, rating_kva: 10000, r_percent: 0.6, x_percent: 10, regulated_pu: 1.03}
  - {id: T1, type: cable, from: BUS, to: TA, length_km: 2, from_device: breaker, to_device: switch}
  - {id: T2, type: cable, from: TA, to: TB, length_km: 1.5, from_device: switch}
  - {id: T3, type: overhead, from: TB, to: TC, length_km: 2, from_device: switch}
  - {id: V1, type: overhead, from: BUS, to: VA, length_km: 3, from_device: breaker, to_device: switch}
  - {id: V2, type: overhead, from: VA, to: VB, length_km: 3, from_device: switch}
  - {id: V3, type: overhead, from: VB, to: VC, length_km: 2.5, from_device: switch}
  - {id: V4, type: spur, from: VB, to: VD, length_km: 2, phases: B}
  - {id: TIE, type: overhead, from: TC, to: VC, length_km: 1, normally_open: true}

loads:
  - {id: Centre, node: TA, customers: 900, average_kw: 1500, power_factor: 0.95}
  - {id: Hospital, node: TB, customers: 1, average_kw: 700, power_factor: 0.9, priority: 1}
  - {id: Suburb, node: TC, customers: 600, average_kw: 800, power_factor: 0.97}
  - {id: Sawmill, node: VA, customers: 5, average_kw: 900, average_kvar: 600}
  - {id: Village, node: VB, customers: 350, average_kw: 500, power_factor: 0.97}
  - {id: Farms, node: VC, customers: 80, average_kw: 300, power_factor: 0.95}
  - {id: Cabins, node: VD, customers: 25, average_kw: 40}

capacitors:
  - {id: C1, node: VA, kvar: 450}
