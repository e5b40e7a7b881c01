"""The symbols of the MOS capacitor."""

from mosbook.equations.algebra import Quantity
from mosbook.equations.symbols import psi as psi

V_G = Quantity("V_G", "V_G", "V", "gate-body voltage")
phi_m = Quantity("phi_m", r"\phi_m", "V", "work function of the gate", positive=True)
phi_ms = Quantity("phi_ms", r"\phi_{ms}", "V", "work function of the gate less that of the body")
gamma = Quantity("gamma", r"\gamma", "√V", "body factor", positive=True)
W_m = Quantity("W_m", "W_m", "m", "depletion width at threshold", positive=True)
L_D = Quantity("L_D", "L_D", "m", "Debye length of the body", positive=True)
p_0 = Quantity("p_0", "p_0", "m⁻³", "majority density in the neutral body", positive=True)
N_I = Quantity("N_I", "N_I", "m⁻²", "dose of the threshold implant, acceptors positive")

rho = Quantity("rho", r"\rho", "C/m³", "space-charge density")
Q_s = Quantity("Q_s", "Q_s", "C/m²", "total charge in the semiconductor, per area")
Q_B = Quantity("Q_B", "Q_B", "C/m²", "depletion charge at threshold, per area")
Q_n = Quantity("Q_n", "Q_n", "C/m²", "inversion charge per area")
Q_0 = Quantity("Q_0", "Q_0", "C/m²", "effective oxide charge per area")

C = Quantity("C", "C", "F/m²", "small-signal gate capacitance per area", positive=True)
C_s = Quantity("C_s", "C_s", "F/m²", "capacitance of the semiconductor per area", positive=True)
C_d = Quantity("C_d", "C_d", "F/m²", "depletion capacitance per area", positive=True)
C_min = Quantity("C_min", "C_{min}", "F/m²", "least high-frequency capacitance", positive=True)

u = Quantity("u", "u", "", "band bending in thermal voltages")
r = Quantity("r", "r", "", "minority over majority density in the neutral body", positive=True)
F = Quantity("F", "F", "", "normalised field, with the sign of the band bending")
h = Quantity("h", "h", "", "part of F² due to majority carriers and dopants", positive=True)
m = Quantity("m", "m", "", "part of F² due to minority carriers", positive=True)
dh = Quantity("dh", "h'", "", "derivative of h with respect to u")
dm = Quantity("dm", "m'", "", "derivative of m with respect to u")
