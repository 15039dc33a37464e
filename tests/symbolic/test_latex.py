"""Results print in the notation of the derivation page."""

import re

import pytest
import sympy as sp

import ciliasym as cs
from ciliasym import symbolic as sym
from ciliasym.derive.page import latex as page
from tests.symbolic.test_names import FUNCTIONS, SYMBOLS


def words(text):
    """Runs of letters that are no command, and so would be read as a product."""
    return re.findall(
        r"(?<![\\A-Za-z])[A-Za-z]{2,}", re.sub(r"\\(begin|end|mathrm){\w+}", "", text)
    )


def test_every_symbol_is_a_letter_as_on_the_page():
    for each in [*SYMBOLS, *(function(sym.phi) for function in FUNCTIONS)]:
        assert not words(sym.latex(each))
        assert sym.latex(each) == page.latex(each)
    assert len(set(map(sym.latex, SYMBOLS))) == len(SYMBOLS)


def test_products_of_symbols_can_be_read():
    term = sym.radius**2 * sym.size * sp.cos(sym.kx * sym.x) / sym.height
    assert sym.latex(term) == r"\frac{a^{2} \beta \cos{\left(k_x x \right)}}{h}"
    assert (
        sym.latex(sp.Eq(sym.phibar, sym.stretch**2)) == r"\bar\varphi = \left(\rho - a\right)^{2}"
    )


def test_a_users_symbols_are_left_alone():
    own = sp.Add(*sp.symbols("h R Z k1 gap lag force"), sp.Function("F")(sym.x))
    assert sym.latex(own) == sp.latex(own)


@pytest.mark.parametrize(
    "function",
    [sym.phase_transform, sym.kernels, sym.wave, sym.pair, sym.elastic_reduction, sym.elastic_pair],
)
def test_a_whole_result_is_an_equation_for_each_field(function):
    result = function()
    text = sym.latex(result)
    assert text.count("&=") == len(result)
    assert f"&= {sym.latex(result[1])} " in text
    assert set(words(text)) <= {"dt"}


def test_a_matrix_and_a_list_print_and_text_is_refused():
    assert sym.latex(sp.Matrix([sym.size])) == r"\left[\begin{matrix}\beta\end{matrix}\right]"
    assert r"\beta" in sym.latex([sym.size, 2])
    with pytest.raises(cs.InputError, match="not SymPy's"):
        sym.latex("size")
