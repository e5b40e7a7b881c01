"""The ballistic current of a bulk nMOSFET, from the subbands at the top of its barrier.

There the potential is flat along the channel, so the cross-section is a capacitor's. The source
fills the states that move forward and the drain those that move back, by Fermi statistics, and
their charge shapes the well. The channel runs along ⟨110⟩ on (100) silicon, under a metal gate.
The drain does not lower the barrier: add that shift to the gate voltage.
"""

import numpy as np
from numpy.typing import ArrayLike

from mosbook.constants import hbar, k_B, m_0, q
from mosbook.reference import materials, schrodinger
from mosbook.reference.checks import Array, biases, within

_SPEEDS = np.linspace(0, 14, 281)  # in units of √(2kT/m)


def _carried(filling: Array) -> Array:
    """The Fermi-Dirac integral of order 1/2, as that of order 0 summed over the speeds."""
    occupied = np.logaddexp(0, filling[:, None] - _SPEEDS**2)
    return 2 / np.sqrt(np.pi) * np.trapezoid(occupied, _SPEEDS)


def solve(
    *,
    V_G: ArrayLike,
    V_DS: ArrayLike,
    N_A: float,
    t_ox: float,
    V_FB: float | None = None,
    work_function: float | None = None,
    W: float = 1.0,
    T: float = 300.0,
    m_t: float = 0.19 * m_0,
    m_l: float = 0.916 * m_0,
    refine: float = 1.0,
) -> dict[str, Array]:
    """Solve at each pair of voltages (V), which broadcast. `V_DS` may not be negative.

    `W` is the width (m), and the other arguments are those of :func:`.schrodinger.solve`.

    Returns
    -------
    dict
        ``current`` (A), ``sheet_density`` (1/m²), ``injection_velocity`` (the mean of the electrons
        that move forward, m/s), ``ground_share`` (of the electrons, in the lowest subband) and
        ``fermi_level`` (the source's, in volts above that subband).
    """
    body = schrodinger.doped("N_A", -1, N_A, T)
    V_G, V_DS = biases(V_G=V_G, V_DS=V_DS)
    V_FB = materials.flat_band(V_FB, work_function, body)
    within("V_G", float(V_G.min()), V_FB + 1e-3, 100, "V")
    within("V_DS", float(V_DS.min()), 0, 100, "V")
    within("W", W, 1e-9, 1, "m")
    for name, mass in {"m_t": m_t, "m_l": m_l}.items():
        within(name, mass, 0.01 * m_0, 10 * m_0, "kg")

    well, phi_t = schrodinger.Well(body, V_FB, t_ox, T, m_t, m_l, refine), body.V_t
    states = well.along * k_B * T / (2 * np.pi * hbar**2)  # of each ladder, that move one way
    speeds = np.sqrt(2 * k_B * T / np.pi * np.array([1 / m_t, (1 / m_t + 1 / m_l) / 2]))
    rows = []
    for gate, drain in zip(V_G.ravel(), V_DS.ravel(), strict=True):
        _, levels, ladder = well.settle(gate, contacts=(0.0, drain))
        fillings = -levels / phi_t, -(levels + drain) / phi_t
        forward, back = (states[ladder] * np.logaddexp(0, filling) for filling in fillings)
        sent, returned = ((states * speeds)[ladder] @ _carried(filling) for filling in fillings)
        held = forward + back
        current = q * W * (sent - returned)
        rows.append([current, held.sum(), sent / forward.sum(), held[0] / held.sum(), -levels[0]])
    names = ("current", "sheet_density", "injection_velocity", "ground_share", "fermi_level")
    return dict(zip(names, np.transpose(rows).reshape(-1, *V_G.shape), strict=True))
