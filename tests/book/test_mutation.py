"""`mosbook verify` bites: a wrong sign or factor in any chapter's equations makes it fail."""

import pytest

MUTATIONS = [
    ("1.2", "mosfet/strong.py", "return -mu * W * Q_n", "return -2 * mu * W * Q_n"),
    ("2", "strained_pmos/current.py", "2 * v_sat * tau_w / 3", "v_sat * tau_w / 3"),
    ("3", "strained_nmos/tunnelling.py", "(2 * sp.pi**2 * hbar**3)", "(4 * sp.pi**2 * hbar**3)"),
    ("4", "double_gate/potential.py", "2), q * N_A / eps_si)", "2), -q * N_A / eps_si)"),
    ("5", "ballistic/transport.py", "(1 + U1 * V_GS +", "(1 - U1 * V_GS +"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("chapter", "module", "right", "wrong"), MUTATIONS, ids="12345")
def test_verify_fails_on_a_wrong_equation(copy_of_book, chapter, module, right, wrong):
    copy_of_book.edit(f"lib/mosbook/equations/{module}", right, wrong)
    report = copy_of_book.run("verify", chapter, fails=True)
    # These two reach the page's own derivation, which refuses them before any figure is compared.
    assert ("AssertionError" if chapter in ("1.2", "3") else "points moved") in report
