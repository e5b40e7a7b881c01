import pytest

from mosbook.build.statements import needed, statements


@pytest.mark.parametrize(
    ("earlier", "kept"),
    [
        ("a = 1\na = 2\nb = 3", "a = 2"),
        ("a = 1\nb = 2\na += 1", "a = 1\na += 1"),
        ("a = []\nb = []\na.append(1)\nb.append(a)", "a = []\na.append(1)"),
        ("a = {}\ni = 0\nfor i in (1, 2): a[i] = i", "a = {}\nfor i in (1, 2): a[i] = i"),
        ("a = 1\nc = 0\nif c: a = 2", "a = 1\nc = 0\nif c: a = 2"),
        ("x = 1\na = [x for x in (1, 2)]", "a = [x for x in (1, 2)]"),
        ("def f(): return k\nk = 1\nk = 2\na = f()", "def f(): return k\nk = 2\na = f()"),
        ("f = {0: lambda: k}\nk = 2\na = f[0]()", "f = {0: lambda: k}\nk = 2\na = f[0]()"),
        ("a = []\ndef f(): a.append(1)\nf()", "a = []\ndef f(): a.append(1)\nf()"),
        ("import math\nmath.exp(1)\na = math.pi", "import math\na = math.pi"),
    ],
)
def test_only_what_the_goal_needs_is_kept(earlier, kept):
    found, _ = needed(statements(earlier), statements("result = a"))
    assert "\n".join(statement.text for statement in found) == kept
    whole, part = {}, {}
    exec(earlier, whole)
    exec(kept, part)
    assert whole["a"] == part["a"]
