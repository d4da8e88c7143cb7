import pytest
from helpers import only, printed, run_source


def test_one_rule_serves_dimensions_equivalence_and_data():
    assert printed(
        *("INTEGER K(2*(1+1))", "EQUIVALENCE (K(5-2),L)", "DATA (K(2*I-1),I=1,2)/7,8/"),
        "PRINT *,K,L",
    ) == ["7 0 8 0 8"]


@pytest.mark.parametrize(
    "statement", ["DIMENSION A(2-2)", "DIMENSION A(N+1)", "EQUIVALENCE (B(N),C)", "DATA B(N)/1./"]
)
def test_what_is_no_constant_is_refused(statement):
    assert "whole number" in only(run_source("DIMENSION B(2)", statement), "error").message
