"""The symbols of the long-channel MOSFET."""

from mosbook.equations.algebra import Quantity

beta = Quantity("beta", r"\beta", "A/V²", "gain factor", positive=True)
V = Quantity("V", "V", "V", "quasi-Fermi potential of the channel, from the source")
V_Dsat = Quantity("V_Dsat", "V_{Dsat}", "V", "drain voltage at pinch-off")
R_on = Quantity("R_on", "R_{on}", "Ω", "on-resistance", positive=True)
theta = Quantity("theta", r"\theta", "1/V", "coefficient of mobility degradation")
lambda_c = Quantity("lambda_c", r"\lambda_c", "1/V", "coefficient of channel-length modulation")
U_0 = Quantity("U_0", "U_0", "V", "inversion charge at the source over −C_ox")
U_L = Quantity("U_L", "U_L", "V", "inversion charge at the drain over −C_ox")
V_ch = Quantity("V_ch", "V_{ch}", "V", "rise of the surface potential along the channel")
psi_0 = Quantity("psi_0", r"\psi_{s0}", "V", "band bending at the source end")
