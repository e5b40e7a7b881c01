"""Appendix C's circuits: an inverter and a ring of the fitted transistors, run in ngspice.

``python -m mosbook.measured.foundries.ring`` runs them again and rewrites the record.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from mosbook import export
from mosbook.export import ngspice
from mosbook.files import write
from mosbook.measured.foundries.whole_process import transistor
from mosbook.units import fF, ps, um

RECORD = Path(__file__).with_name("ring.json")
V_DD, STAGES = 1.2, 5
W_N, W_P = 10 * um, 20 * um
C_WIRE = 20 * fF  # on each node, for the wiring and the junctions that the model lacks
DURATIONS = {0.13 * um: 500 * ps, 1.2 * um: 16000 * ps}  # for each length, over two periods


def inverter(L: float) -> str:
    """The netlist of one inverter and its supply, for the subcircuits `nch` and `pch`."""
    return (
        ".subckt inv a y vdd\n"
        f"Xn y a 0 0 nch w={W_N / um:g}u l={L / um:g}u\n"
        f"Xp y a vdd vdd pch w={W_P / um:g}u l={L / um:g}u\n"
        f"Cw y 0 {C_WIRE / fF:g}f\n"
        ".ends\n"
        f"Vdd vdd 0 {V_DD}\n"
    )


def ring(L: float) -> str:
    """The netlist of the ring, with one node held low at the start."""
    stages = (f"X{i} n{i} n{(i + 1) % STAGES} vdd inv\n" for i in range(STAGES))
    return inverter(L) + "".join(stages) + ".ic V(n0)=0\n"


def simulate(L: float) -> dict[str, Any]:
    """The inverter's transfer curve, and the ring's last period with its waveform."""
    models = export.spice(transistor("n"), "nch") + export.spice(transistor("p"), "pch")
    single = inverter(L) + "Vin a 0 0\nX0 a y vdd inv\n"
    static = ngspice.run(models + single, f"dc Vin 0 {V_DD} 0.04", ["v(y)"])
    end = DURATIONS[L]
    run = ngspice.run(models + ring(L), f"tran {end / 600:g} {end:g}", ["v(n0)"])
    time, wave = run["time"], run["v(n0)"] - V_DD / 2
    i = np.flatnonzero((wave[:-1] < 0) & (wave[1:] >= 0))
    *_, start, stop = time[i] - wave[i] * np.diff(time)[i] / np.diff(wave)[i]
    return {
        "L": L,
        "V_in": static["sweep"].round(6).tolist(),
        "V_out": static["v(y)"].round(6).tolist(),
        "period": float(f"{stop - start:.5g}"),
        "wave": np.interp(np.linspace(start, stop, 101), time, run["v(n0)"]).round(4).tolist(),
    }


def recorded() -> list[dict[str, Any]]:
    """What `simulate` gave for each length."""
    return list(json.loads(RECORD.read_bytes()))


if __name__ == "__main__":
    rows = ",\n".join(json.dumps(simulate(L)) for L in DURATIONS)
    write(RECORD, f"[\n{rows}\n]\n", overwrite=True)
