"""Table 2 of chapter 5's source: its test devices and their parameters, and our variant's."""

from mosbook.units import cm2_per_Vs, nm

#: The eleven fitted parameters in the order of the source's Table 2, with bounds for a fit (SI).
#: Within them the mobility stays positive up to V_GS = 2 V.
FITTED = {
    "DVT0": (0.0, 20.0),
    "DVT1": (0.1, 2.0),
    "beta": (0.5, 10.0),
    "U0": (30 * cm2_per_Vs, 1500 * cm2_per_Vs),
    "U1": (-0.45, 5.0),
    "U2": (0.0, 5.0),
    "U3": (0.0, 20.0),
    "U4": (5 * nm, 200 * nm),
    "alpha": (0.0, 1.0),
    "Dsub": (0.1, 2.0),
    "ETA0": (0.0, 2.0),
}

#: What a fit of the improved variant may change, with its bounds (SI).
IMPROVED = {
    "DVT0": (-20.0, 20.0),
    "DVT1": FITTED["DVT1"],
    "ETA0": (0.0, 3.0),
    "Dsub": FITTED["Dsub"],
    "L_extra": (0.0, 100 * nm),
    "n_body": (0.0, 20.0),
    "n_short": (0.0, 100.0),
    "n_drain": (0.0, 10.0),
    "V_off": (-0.3, 0.1),
    "softness": (1.0, 4.0),
    "U0": (10 * cm2_per_Vs, 1500 * cm2_per_Vs),
    "beta": (0.5, 20.0),
    "v_sat": (2e4, 1e6),
    "alpha": FITTED["alpha"],
    "R_c": (0.0, 1e-3),
}
#: Where such a fit starts. The mobility is constant: contacts and `v_sat` bend the curves instead.
IMPROVED_START = {"U1": 0.0, "U2": 0.0, "U3": 0.0, "alpha": 0.25, "beta": 3.0, "v_sat": 1.5e5}
IMPROVED_START |= {"V_off": -0.07, "softness": 1.4, "n_body": 2.0}

_TABLE_2: dict[str | int, tuple[float, ...]] = {
    "default": (1.5, 0.5, 1, 250, 0.25, 0.237, 4.545, 16.235, 0.30, 0.30, 0.06),
    1: (0.4, 0.63, 1.1, 300, -0.201, 0.194, 4.031, 17.887, 0.30, 0.26, 0.04),
    2: (0.90, 0.20, 1.1, 280, -0.283, 0.56, 4.232, 37.106, 0.26, 0.25, 0.07),
    3: (2.2, 0.52, 1.1, 235, 1, 0.317, 5.211, 15.485, 0.28, 0.27, 0.08),
}
_UNITS = {"U0": cm2_per_Vs, "U4": nm}

#: The source's Table 2 in SI units: its defaults and the sets of its three test groups.
PARAMETER_SETS: dict[str | int, dict[str, float]] = {
    group: {name: value * _UNITS.get(name, 1.0) for name, value in zip(FITTED, row, strict=True)}
    for group, row in _TABLE_2.items()
}

#: The three test groups. For each length in nm: the oxide in nm and the doping in 1e18 cm⁻³.
GROUPS = {
    1: {25: (1.5, 7.8), 50: (2.0, 2.7), 90: (2.8, 0.8)},
    2: {40: (1.2, 3.5), 60: (1.2, 2.0), 80: (1.2, 1.5)},
    3: dict.fromkeys((20, 40, 60, 80), (1.2, 4.0)),
}
