# The radial system of "A Study on the Reliability of Electric Power Distribution System" (Journal of KIEE 16(3), 2002),
# with the paper's numbering. Compare substation-loop.yaml.
# Legible: the branches (Table 1), the loads (Table 3), and one row of Table 2 for each kind of component.
# ASSUMED: that all components of a kind share that row; 0.01 failures a year for buses and 2 h to repair a line, where the
# scan has lost the decimal points; and ideal disconnectors beside breakers, lines and transformers, since the paper
# isolates any failed component after its switching time. So the paper's figures cannot be matched exactly.
format: 1
name: Substation with two radial feeders

types:
  supply: {failure_rate: 0.01, repair: 12h, switching: 0.5h}
  transformer: {failure_rate: 0.02, repair: 200h, switching: 2h, from_device: switch}
  breaker: {failure_rate: 0.01, passive_rate: 0.005, repair: 100h, switching: 0.5h, from_device: switch, to_device: switch}
  bus: {failure_rate: 0.01, repair: 10h, switching: 0.3h}
  line: {failure_rate: 0.1, repair: 2h, switching: 2h, from_device: switch, to_device: switch}
  fuse: {failure_rate: 0.01, repair: 1h, switching: 0.1h}

sources:
  - {id: S1, type: supply, node: N1}
  - {id: S5, type: supply, node: N5}

components:
  - {id: T2, type: transformer, from: N1, to: N2}
  - {id: CB3, type: breaker, from: N2, to: N4}
  - {id: CB6, type: breaker, from: N5, to: N7}
  - {id: T8, type: transformer, from: N7, to: N8}
  - {id: CB9, type: breaker, from: N8, to: N4}
  - {id: T10, type: transformer, from: N7, to: N10}
  - {id: CB11, type: breaker, from: N10, to: N24}
  - {id: CB12, type: breaker, from: N4, to: N13}
  - {id: L16, type: line, from: N13, to: N17}
  - {id: L20, type: line, from: N17, to: N21}
  - {id: L27, type: line, from: N24, to: N28}
  - {id: L31, type: line, from: N28, to: N32}
  - {id: L35, type: line, from: N32, to: N36}
  - {id: B4, type: bus, node: N4}
  - {id: B7, type: bus, node: N7}
  - {id: B13, type: bus, node: N13}
  - {id: B17, type: bus, node: N17}
  - {id: B21, type: bus, node: N21}
  - {id: B24, type: bus, node: N24}
  - {id: B28, type: bus, node: N28}
  - {id: B32, type: bus, node: N32}
  - {id: B36, type: bus, node: N36}
  - {id: F14, type: fuse, from: N13, to: N15}
  - {id: F18, type: fuse, from: N17, to: N19}
  - {id: F22, type: fuse, from: N21, to: N23}
  - {id: F25, type: fuse, from: N24, to: N26}
  - {id: F29, type: fuse, from: N28, to: N30}
  - {id: F33, type: fuse, from: N32, to: N34}
  - {id: F37, type: fuse, from: N36, to: N38}

loads:
  - {id: LP15, node: N15, feeder: north, customers: 50, average_kw: 100}
  - {id: LP19, node: N19, feeder: north, customers: 45, average_kw: 80}
  - {id: LP23, node: N23, feeder: north, customers: 40, average_kw: 60}
  - {id: LP26, node: N26, feeder: south, customers: 50, average_kw: 100}
  - {id: LP30, node: N30, feeder: south, customers: 45, average_kw: 80}
  - {id: LP34, node: N34, feeder: south, customers: 40, average_kw: 60}
  - {id: LP38, node: N38, feeder: south, customers: 60, average_kw: 90}
