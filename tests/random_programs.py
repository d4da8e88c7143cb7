"""Seeded FORTRAN IV programs that have no fault, and that any sound compiler runs alike.

Every value is kept in range, every loop has a turn to run, and no operation is between two
constants, which gfortran would work out in more digits. Reals are printed as their bits.
"""

import random

COUNT = 60
_VARIABLES = {
    "I": ["I1", "I2", "I3", "KC", "KE"],
    "R": ["A", "B", "C", "XC", "XE"],
    "D": ["D1", "D2", "DC"],
    "C": ["Z1", "Z2"],
    "L": ["L1", "L2"],
}
_HEAD = [
    "DOUBLE PRECISION D1,D2,DC,DV(5),DTWICE",
    "COMPLEX Z1,Z2",
    "LOGICAL L1,L2",
    "DIMENSION M(9),V(9),W(3,4,2)",
    "COMMON /SHARED/ DC,KC,XC,DV",
    "EQUIVALENCE (KE,M(4)),(XE,W(2,3,1))",
    "DATA I1,I2,I3/7,-3,12/,A,B,C/1.5,-.3,21.7/,D1,D2/.1D0,-7.25D0/",
    "DATA Z1,Z2/(1.,-2.),(.5,3.)/,L1,L2/.TRUE.,.FALSE./,V/4*1.1,5*-2.3/",
    "SQUASH(X)=X/(1.+ABS(X)/64.)",
    "HALF(X,K)=X*.5+FLOAT(K)",
]
_ROUTINES = """\
      FUNCTION TALLY(X,N)
      DIMENSION X(1)
      TALLY=0.
      DO 1 I=1,N
    1 TALLY=TALLY+X(I)
      RETURN
      END
      DOUBLE PRECISION FUNCTION DTWICE(D)
      DOUBLE PRECISION D
      DTWICE=D+D
      RETURN
      END
      SUBROUTINE TURN(X,N,K,*)
      DOUBLE PRECISION DC
      COMMON /SHARED/ DC,KC,XC
      DIMENSION X(N,1)
      KOUNT=MOD(KOUNT+K,7)
      XC=X(N,2)
      X(N,2)=X(1,1)
      X(1,1)=XC
      K=KOUNT
      IF(K.GT.2) RETURN 1
      RETURN
      ENTRY BUMP(K)
      KC=MOD(KC+K+KOUNT,90)
      RETURN
      END
"""
_FORMS = {
    "I": [
        *("({I}+{I})", "({I}-{I})", "MOD({I}*{I},97)", "{I}/(IABS({I})+1)", "MOD({I},9)**2"),
        *("MAX0({I},{I},3)", "MIN0({I},{I})", "ISIGN({I},{I})", "IDIM({I},{I})", "(-{I})"),
        *("IFIX(SQUASH({R}))", "M({S})", "({I}+17)", "MOD({I},3)**{S}/99"),
    ],
    "R": [
        *("({R}+{R})", "({R}-{R}-{R})", "SQUASH({R}*{R})", "{R}/(ABS({R})+.7)", "({R}+{I})"),
        *("SIN({R})", "COS({R})", "ATAN({R})", "TANH({R})", "EXP(SIN({R}))", "AINT({R})"),
        *("SQRT(ABS({R}))", "ALOG(ABS({R})+1.1)", "ALOG10(ABS({R})+.2)", "AMOD({R},3.3)"),
        *("AMAX1({R},{R})", "DIM({R},{R})", "SIGN({R},{R}+.001)", "(ABS({R})+.1)**COS({R})"),
        *("(SIN({R})+1.5)**MOD({I},9)", "COS({R})**3", "SNGL({D})", "V({S})", "HALF({R},{I})"),
        *("W(MOD({S},3)+1,3,2)", "TALLY(V,{S})", "AIMAG({C})", "CABS({C})", "(-{R}**2/77.)"),
        "ATAN2({R}+.001,{R}+.001)",
    ],
    "D": [
        *("({D}+{D})", "({D}-{R})", "DSIN({D}*{D})", "{D}/(DABS({D})+.3)", "DBLE({R})"),
        *("DSQRT(DABS({D}))", "DEXP(DCOS({D}))", "DATAN({D})**5", "DTWICE({D})", "({D}*.1+{I})"),
        *("DV(MOD({S},5)+1)", "DMIN1({D},{D})", "DLOG(DABS({D})+2.D0)"),
    ],
    "C": [
        *("({C}+{C})", "({C}*{C}/50.)", "({C}/CMPLX({R},ABS({R})+.5))", "CONJG({C})"),
        *("({C}-{R})", "CMPLX({R},{R})", "CMPLX(SIN({R}),.6)**3"),
    ],
    "L": [
        *("{R}.LT.{R}", "{I}.GE.{I}", "{D}.GT.{R}", "{I}.EQ.{I}", "({L}).AND.({L})"),
        *("({L}).OR..NOT.({L})", "{R}.LE.{I}"),
    ],
}
_KEPT_SMALL = {
    "I": "MOD({},90)",
    "R": "SQUASH({})",
    "D": "DMOD({},50.D0)",
    "C": "CMPLX(AMOD(REAL({0}),9.),AMOD(AIMAG({0}),9.))",
    "L": "{}",
}
_ELEMENTS = {"I": "M({})", "R": "V({})", "D": "DV(MOD({},5)+1)"}


class _Writer:
    def __init__(self, rng):
        self.rng, self.lines, self.labels, self.counters = rng, [], 100, []

    def put(self, text, label=""):
        self.lines.append(f"{label:>5} {text[:66]}")
        self.lines += [f"     1{text[at : at + 66]}" for at in range(66, len(text), 66)]

    def label(self):
        self.labels += 1
        return self.labels

    def expression(self, kind, depth):
        if kind == "S":
            if self.counters and self.rng.random() < 0.7:
                return self.rng.choice(self.counters)
            return f"(MOD(IABS({self.expression('I', depth - 1)}),9)+1)"
        if depth <= 0 or self.rng.random() < 0.15:
            return self.rng.choice(_VARIABLES[kind])
        first, *rest = self.rng.choice(_FORMS[kind]).split("{")
        return first + "".join(self.expression(each[0], depth - 1) + each[2:] for each in rest)

    def assignment(self):
        kind = self.rng.choice("IIRRRDDCL")
        target = self.rng.choice(_VARIABLES[kind])
        if kind in _ELEMENTS and self.rng.random() < 0.4:
            target = _ELEMENTS[kind].format(self.expression("S", 1))
        if self.counters and kind == "R" and self.rng.random() < 0.5:  # whose checks are hoisted
            return f"V({self.counters[-1]})=SIN(V(10-{self.counters[0]})+A)"
        return f"{target}={_KEPT_SMALL[kind].format(self.expression(kind, 3))}"

    def block(self, size):
        for _ in range(size):
            self.rng.choice([*[self.simple] * 4, self.loop, self.branch, self.call, self.show])()

    def simple(self):
        test = f"IF({self.expression('L', 2)}) " * (self.rng.random() < 0.3)
        self.put(test + self.assignment())

    def loop(self):
        if len(self.counters) == 3:
            return
        end, counter = self.label(), f"N{len(self.counters)}"
        first = self.rng.randint(1, 4)
        self.put(
            f"DO {end} {counter}={first},{self.rng.randint(first, 9)},{self.rng.randint(1, 3)}"
        )
        self.counters.append(counter)
        self.block(self.rng.randint(0, 3))
        self.put(self.assignment(), end)
        self.counters.pop()

    def branch(self):
        *ways, end = (self.label() for _ in range(4))
        listed = ",".join(map(str, ways))
        match self.rng.randrange(3):
            case 0:
                self.put(f"IF({self.expression(self.rng.choice('IRD'), 2)}) {listed}")
            case 1:
                self.put(f"GO TO ({listed}),MOD({self.expression('I', 2)},5)")
            case 2:
                self.put(f"ASSIGN {ways[0]} TO JUMP")
                self.put(f"IF({self.expression('L', 2)}) ASSIGN {ways[2]} TO JUMP")
                self.put(f"GO TO JUMP,({listed})")
        for way in ways:
            self.put(self.assignment(), way)
            if self.rng.random() < 0.6:
                self.put(f"GO TO {end}")
        self.put("CONTINUE", end)

    def call(self):
        end = self.label()
        self.put(
            f"CALL TURN({self.rng.choice(['V', 'V(2)', 'W'])},3,I{self.rng.randint(1, 3)},*{end})"
        )
        self.put(f"CALL BUMP({self.expression('I', 1)}+1)")
        self.put("CONTINUE", end)

    def show(self):
        self.put("WRITE(6,1) I1,I2,I3,KC,L1,L2,(M(K),K=1,9,2)")
        self.put("WRITE(6,2) A+0.,B+0.,C+0.,XC+0.,(V(K)+0.,K=1,9),Z1+(0.,0.),Z2+(0.,0.)")
        self.put("WRITE(6,3) D1+0.,D2+0.,DC+0.,(DV(K)+0.,K=1,5)")


def random_program(seed):
    """Adding zero makes a minus zero plain, since no rule says which an operation gives."""
    writer = _Writer(random.Random(seed))
    for line in _HEAD:
        writer.put(line)
    writer.block(25)
    writer.show()
    writer.put("FORMAT(1X,4I6,2L2,5I5)", 1)
    writer.put("FORMAT(1X,9Z9)", 2)
    writer.put("FORMAT(1X,4Z17)", 3)
    writer.put("END")
    return "\n".join(writer.lines) + "\n" + _ROUTINES
