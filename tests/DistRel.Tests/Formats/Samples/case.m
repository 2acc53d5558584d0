function mpc = valley
mpc.version = '2';
mpc.baseMVA = 10;
%% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
  1 3 0 0 0 0 1 1 0 22 1 1.1 0.9;
  2 1 0.3 0.1 0 0 1 1 0 22 1 1.1 0.9;
  3 1 0.05 0 0 0 1 1 0 0.4 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 10 -10 1 10 1 10 0;
  2 0 0 1 -1 1 10 1 0.2 0;
];
mpc.branch = [
  1 2 0.01 0.02 0 0 0 0 0 0 1 -360 360;
  2 3 0.01 0.02 0 0 0 0 0 0 1 -360 360;
  1 2 0.01 0.02 0 0 0 0 0 0 0 -360 360;
];
