"""Each old machine's own way with a fault, and the functions at the ends of its range."""

from fractions import Fraction

import pytest
from helpers import only, printed, run_source

from deckrun.compiler import machines
from deckrun.compiler.runtime.multiprecision import multiprecision_function
from deckrun.compiler.runtime.tapes import unformatted_records


@pytest.mark.parametrize(
    ("fault", "cause"), [("X=1./Z", "division by zero"), ("X=(1.E200+Z)*1.E200", "overflow")]
)
@pytest.mark.parametrize(
    "use", ["Y=Y+1.", "Y=2.*Y", "IF(Y.GT.0.) STOP", "K=Y", "Y=SIN(Y)", "D=Y", "PRINT *,Y"]
)
def test_the_cdc_stops_when_an_infinite_result_is_used_and_names_its_card(fault, cause, use):
    run = run_source(
        "DOUBLE PRECISION D", "Z=0.", fault, "Y=-X", "PRINT *,1", use, "PRINT *,2", machine="cdc"
    )
    error = only(run, "error")
    assert (run.listing.split(), error.card) == (["1"], 3)
    assert "stopped at card 6" in error.message and f"{cause} at card 3" in error.message


def test_the_cdc_goes_on_if_it_is_never_used(tier):
    run = run_source("Z=0.", "X=1./Z", "PRINT *,LEGVAR(X)", machine="cdc")
    assert (run.ok, run.listing.split(), only(run, "warning").card) == (True, ["1"], 2)


def test_the_cdcs_functions_reach_beyond_1e308():
    statements = (
        "B=1.E310",
        "P=315.",
        "PRINT 1,SQRT(B),ALOG10(B),10.**P,EXP(718.436)",
        "1 FORMAT(1P4E11.2)",
    )
    assert printed(*statements, machine="cdc") == ["1.00+155 3.10E+02 1.00+315 1.03+312"]
    assert not run_source("X=EXP(750.)", machine="cdc").ok


def test_the_cdc_prints_narrow_e_fields_and_near_ties_as_its_printouts_have_them():
    """From ACM Algorithm 614 and from COREL."""
    assert (
        run_source("PRINT 1,0.,1.,-1.", "1 FORMAT(1X,3(E6.0,1H/))", machine="cdc").listing
        == "0.    /  E+01/ -E+01/\n"
    )
    ties = ("PRINT 1,.7735,11.4905,13.9235,.77349999999", "1 FORMAT(4F7.3)")
    assert printed(*ties, machine="cdc") == [".774 11.491 13.924 .773"]


@pytest.mark.parametrize(
    ("machine", "severities"),
    [("ieee", []), ("ibm360", []), ("cdc", ["warning"]), ("ibm7094", ["error"])],
)
def test_a_computed_go_to_out_of_range(machine, severities):
    run = run_source("I=3", "GO TO (1,1),I", "1 STOP", machine=machine)
    assert [each.severity for each in run.diagnostics if each.card] == severities


# As IBSYS printed them.
@pytest.mark.parametrize(
    ("expression", "text"),
    [
        *[("ALOG(Z)", "-0.17014118E 39"), ("EXP(T*100.)", "0.17014118E 39"), ("SIN(T*1.E8)", "0.")],
        *[("ATAN2(Z,Z)", "0."), ("Z**Z", "0."), ("Z**I", "0."), ("(-T)**T", "0.40000000E 01")],
        *[("-T/Z", "-0."), ("ARSIN(T)", "0."), ("AMOD(T,Z)", "0.20000000E 01")],
    ],
)
def test_the_7094_fixes_up_a_fault_with_a_warning(expression, text):
    run = run_source(
        "DATA Z,T,I/0.,2.,0/", f"X={expression}", "PRINT 1,X", "1 FORMAT(E16.8)", machine="ibm7094"
    )
    assert (run.ok, run.listing.strip(), only(run, "warning").card) == (True, text, 2)


def test_the_7094_has_two_zeros_and_35_bits(tier):
    values = "-L+L,L-L,-L*I,-1/L,MOD(-L,L),34359738367+L,L**12*L,K"
    statements = ("DATA I,L/0,7/", "READ 1,K", f"PRINT 1,{values}", "1 FORMAT(8I13)")
    assert printed(*statements, data="\nEND\n", machine="ibm7094") == [
        "-0 0 -0 -0 -0 6 28169533671 -0"
    ]


def test_the_7094_takes_its_own_forms():
    assert printed(
        *("DIMENSION T(3)", "DATA M/O5/", "T=2.", "CALL S($1)", "STOP"),
        *("1 PRINT 2,COMPL(T),OR(T,M)", "2 FORMAT(2O13)", "END", "SUBROUTINE S(*)", "RETURN 1"),
        machine="ibm7094",
    ) == ["575377777777 202400000005"]


# Words from IBFTC's code for the 7094's own double-precision instructions.
@pytest.mark.parametrize(
    ("operator", "words"),
    [
        ("+", "573526532553 540173046107"),
        ("-", "172502017336 137452210234"),
        ("*", "163545333445 130701021113"),
        ("/", "177561242133 144576614314"),
    ],
)
def test_the_7094s_double_precision(operator, words):
    assert printed(
        *("DOUBLE PRECISION A,B,X", "DIMENSION P(6)", "EQUIVALENCE (A,P),(B,P(3)),(X,P(5))"),
        *("READ 1,(P(I),I=1,4)", f"X=A{operator}B", "PRINT 1,P(5),P(6)", "1 FORMAT(4O13)"),
        data=" 571553245767 536713703762 572767542332 537420152225\n",
        machine="ibm7094",
    ) == [words]


FUNCTIONS = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"]


@pytest.mark.parametrize("name", ["ibm360", "ibm7094"])
def test_a_double_function_is_the_nearest_to_the_exact_value(name, tmp_path):
    """The exact values are Python's decimal arithmetic's."""
    run = run_source(
        *("DOUBLE PRECISION X", "X=1.D-7", "DO 1 I=1,40", "X=X*1.65D0"),
        *("1 WRITE(8) X", *(f"&,D{each.upper()}(X)" for each in FUNCTIONS)),
        machine=name,
        unit={8: tmp_path / "words"},
    )
    assert run.ok
    machine = machines.load(name)
    reals, size = machine.double, machine.double.size
    for record in unformatted_records((tmp_path / "words").read_bytes(), ""):
        words = [machine.to_bits(record[at : at + size]) for at in range(0, len(record), size)]
        for function, word in zip(FUNCTIONS, words[1:], strict=True):
            exact = multiprecision_function(function, reals.decode(words[0]))
            last_place = Fraction(reals.model.base) ** reals.parts_of(word)[2]
            assert abs(reals.decode(word) - exact) < 0.501 * last_place, function
