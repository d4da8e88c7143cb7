"""What each maker added to the language, and how its machine held text and printed numbers."""

import pytest
from helpers import DECKS, only, printed, run_source, said

import deckrun

CDC = {
    "multiple assignment": (["A=I=2.5 $ B=3", "PRINT *,A,I,B"], [".2E+01 2 .3E+01"]),
    "text between asterisks": (["PRINT 1", '1 FORMAT(* A,B*," C")'], ["A,B C"]),
    "two branches": (
        ["IF(1.GT.0) 1,2", "1 PRINT *,1", "2 IF(0.) 3,4", "3 STOP", "4 PRINT *,4"],
        ["1", "4"],
    ),
    "display code": (
        ["PRINT 1,2HAB,2LAB,2RAB,-1,77B", "I=2HAB", "J=2LAB", "PRINT 1,I,J", "1 FORMAT(1X,O20)"],
        [
            *("01025555555555555555", "01020000000000000000", "00000000000000000102"),
            *("77777777777777777776", "00000000000000000077"),
            *("01025555555555555555", "01020000000000000000"),
        ],
    ),
    "masks and shifts": (
        [
            "W=10HABCDEFGHIJ",
            "I=SHIFT(W,12).AND.77B $ X=W.A.MASK(18).O.(.N.MASK(18).A.1H )",
            "PRINT 1,I,I,X,SHIFT(-8,-2),XOR(5,3)",
            "1 FORMAT(I2,1X,R1,1X,A4,2I3)",
        ],
        ["2 B ABC -2 6"],
    ),
    "60-bit integers": (["I=2**47 $ J=-0", "PRINT *,I+I*1,J.EQ.0,-7/2"], [f"{2**48} T -3"]),
    "encode and decode": (
        [
            *("DIMENSION B(2)", "ENCODE(14,1,B) 12,3.5", "DECODE(14,2,B) X,K", "PRINT 3,B,X,K"),
            *("1 FORMAT(*(*,I4,F8.1,*)*)", "2 FORMAT(1X,F4.1,5X,I1)", "3 FORMAT(1X,2A10,F4.1,I2)"),
        ],
        ["( 12 3.5) 1.2 3"],
    ),
    "entry with no arguments": (
        [
            "PRINT *,KUP(1),KDOWN(1)",
            "END",
            "FUNCTION KUP(I)",
            "KUP=I+1",
            "RETURN",
            "ENTRY KDOWN",
            "KUP=I-1",
        ],
        ["2 0"],
    ),
    "returns": (
        [
            "CALL S(1),RETURNS(1,2)",
            "1 STOP",
            "2 PRINT *,2",
            "END",
            "SUBROUTINE S(I),RETURNS(A,B)",
            "RETURN B",
        ],
        ["2"],
    ),
    "fewer subscripts": (["DIMENSION M(2,2)", "M(2)=5 $ M=4", "PRINT *,(M)"], ["4 5 0 0"]),
    "bracketed data": (
        ["DIMENSION M(4),N(2)", "DATA (K=1),((M(I),I=1,4)=2,3*(3)),(N=4,5)", "PRINT *,K,M,N"],
        ["1 2 3 3 3 4 5"],
    ),
    "a clock that stands": (
        ["CALL DATE(D)", "PRINT 1,D,TIME(T),SECOND(S)", "1 FORMAT(2A10,F4.1)"],
        ["70/01/01. 00.00.00. 0.0"],
    ),
    "overlays start afresh": (
        [
            *("OVERLAY(F,0,0)", "PROGRAM MAIN(OUTPUT)", "COMMON N", "CALL OVERLAY(1LF,1,0)"),
            *("CALL OVERLAY(1LF,1,0)", "CALL OVERLAY(1LF,1,0,6HRECALL)", "CALL S", "END"),
            *("OVERLAY(F,1,0)", "PROGRAM ONE", "COMMON N", "DATA K/5/", "K=K+1 $ N=N+1"),
            *("PRINT *,K,N", "END", "SUBROUTINE S", "PRINT *,0"),
        ],
        ["6 1", "6 2", "7 3", "0"],
    ),
    "small values": (
        ["PRINT 1,0.,1.E-9,-1.E-9,.5,0.", "1 FORMAT(4F8.4,E10.2)"],
        ["0.0000 .0000 -.0000 .5000 0."],
    ),
}
IBM = {
    "ebcdic": (["DATA A/'AB1'/", "PRINT 1,A,A,A.LT.0.", "1 FORMAT(Z9,A5,L2)"], ["C1C2F140 AB1 T"]),
    "big-endian halves": (
        ["INTEGER*2 H(2)", "LOGICAL*1 B(4)", "EQUIVALENCE (K,H,B)", "K=Z", "K=258", "PRINT *,H,B"],
        ["0 258 F F T T"],
    ),
    "hexadecimal constants": (["REAL X/Z41180000/", "PRINT 1,X", "1 FORMAT(F4.1)"], ["1.5"]),
    "a length after the name": (
        [
            "REAL*8 F$",
            "PRINT 1,F$(3.D0)",
            "1 FORMAT(F18.15)",
            "END",
            "REAL FUNCTION F$*8(X)",
            "REAL*8 X",
            "F$=1/X",
        ],
        ["0.333333333333333"],
    ),
    "label arguments": (
        ["CALL S(&1)", "STOP", "1 PRINT *,1", "END", "SUBROUTINE S(*)", "RETURN 1"],
        ["1"],
    ),
    "direct access": (
        [
            *("DEFINE FILE 8(5,2,U,NEXT),9(3,20,E,K)", "DO 1 I=1,5", "1 WRITE(8'6-I) I,I*I"),
            *("READ(8'2) I,J", "WRITE(9'2,2) J", "FIND(9'2)", "READ(9'K,2) L", "2 FORMAT(I4)"),
            "PRINT *,I,J,NEXT,L,K",
        ],
        ["4 16 3 16 3"],
    ),
    "number styles": (
        ["PRINT 1,1.,.0625,0.,0.,2.D0", "1 FORMAT(3E14.7,F8.4,D10.2)"],
        ["0.1000000E 01 0.6250000E-01 0.0 0.0 0.20D 01"],
    ),
}
CASES = {("cdc", name): case for name, case in CDC.items()}
CASES |= {("ibm360", name): case for name, case in IBM.items()}


@pytest.mark.parametrize(("machine", "name"), CASES)
def test_a_feature(machine, name):
    statements, expected = CASES[machine, name]
    assert printed(*statements, machine=machine) == expected


@pytest.mark.parametrize(
    ("statement", "tried", "works"),
    [
        ("A=B=1", "ieee", ["cdc"]),
        ("1 FORMAT(*A*)", "ibm360", ["cdc"]),
        ("I=77B", "ibm360", ["cdc"]),
        ("X=1.E70", "ieee", ["cdc", "ibm360"]),
        ("DATA X/Z40/", "ieee", ["ibm360"]),
        ("INTEGER*2 K", "cdc", ["ieee", "ibm360"]),
        ("X=(", "cdc", []),
    ],
)
def test_a_failure_says_which_machines_would_take_the_source(statement, tried, works):
    _, *hints = said(run_source(statement, machine=tried), "error")
    assert [each.message.split()[-1] for each in hints] == works


def test_a_cdc_read_goes_on_past_an_end_but_not_twice():
    reads = ("READ *,I", "READ *,I")
    assert printed(*reads, "IF(EOF,5) 1,2", "1 PRINT *,I", "2 STOP", data="4\n", machine="cdc") == [
        "4"
    ]
    run = run_source(*reads, "READ *,I", "X=EOF(5)", data="4\n", machine="cdc")
    assert (only(run, "error").card, "past the last card" in only(run, "error").message) == (
        3,
        True,
    )
    run = run_source("X=EOF(5)", *reads, data="4\n", machine="cdc")
    assert "read nothing, unnoticed" in only(run, "warning").message


def test_a_product_that_the_cdc_could_not_form_gets_a_warning():
    assert "48 bits" in only(run_source("I=2**25", "J=I*I", machine="cdc"), "warning").message


def test_a_cdc_namelist_is_laid_out_as_on_the_printout_of_wef1041():
    statements = ("DIMENSION A(13)", "NAMELIST/G/N,A", "READ(5,G)", "WRITE(6,G)")
    run = run_source(*statements, data=" $G N=4, A(2)=12*1.25E3 $\n", machine="cdc")
    assert run.asa.splitlines() == [
        "1$G",
        "0N       = 4,",
        ("0A       = 0.0," + " .125E+04," * 6).ljust(80) + " .125E+04," * 4,
        " " * 10 + " .125E+04," * 2,
        "0$END",
    ]


def test_the_bundled_cdc_job_gives_the_restored_trends_line():
    rows = [line.split() for line in deckrun.run(DECKS / "cdc-line.dat").listing.splitlines()]
    ours = {row[0]: row[1] for row in rows if row and row[0].isdigit()}
    table = deckrun.run(DECKS / "trend-1977.dat").listing.split("LINEAR CURVE")[1].split("CHI")[0]
    rows = [row for row in map(str.split, table.splitlines()) if len(row) == 5 and row[0].isdigit()]
    theirs = {row[0]: row[2] for row in rows} | {row[3]: row[4] for row in rows}
    assert len(ours) == 30
    assert ours.items() <= theirs.items()


def test_the_bundled_ibm_job_gives_the_restored_winters_components():
    def components(name, first):
        rows = map(str.split, deckrun.run(DECKS / f"{name}.dat").listing.splitlines())
        return [row[first : first + 3] for row in rows if len(row) > 5 and row[0].isdigit()]

    assert len(components("ibm-seasons", 3)) == 22
    assert components("ibm-seasons", 3) == components("winters-given-start", 2)
