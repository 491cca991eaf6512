"""Generated attempts at tests/data/marking/other-topics.toml, worked here without the grader.

Each problem is a function that works it as a student would. `s.slip(name, right, wrong)` is a place
where they can go wrong, and `s.types(part, value)` answers a part and gives the value that they go
on with. `s.other_route` picks between two sound methods.
"""

from itertools import product
from math import acosh, atan, cos, cosh, erf, erfc, exp, inf, log, log10, pi, sin, sinh, sqrt, tanh

CLEARLY_WRONG = 0.03
GREATEST_POSSIBLE = {"eta": 1, "t_0": 520}


class Student:
    def __init__(self, mistake=None, figures=9, other_route=False):
        self.mistake, self.figures, self.other_route = mistake, figures, other_route
        self.answers, self.mistakes = {}, {}

    def slip(self, name, right, wrong):
        self.mistakes[name] = None
        return wrong if name == self.mistake else right

    def types(self, part, value):
        self.answers[part] = f"{value:.{self.figures}g}"
        return float(self.answers[part]) if self.other_route else value


def pin(s):
    D, k, h = s.slip("mm-not-converted", 0.007, 7), 165, 58
    D = s.slip("radius-for-diameter", D, D / 2)
    L = end = s.slip("mm-as-cm", 0.085, 0.85)
    P, A = pi * D, s.slip("section-without-4", pi * D**2 / 4, pi * D**2)
    excess = s.slip("base-for-excess", 135 - 22, 135)
    square = s.slip("ratio-upside-down", h * P / (k * A), k * A / (h * P))
    m = s.types("m", s.slip("root-left-out", sqrt(square), square))
    if s.other_route:
        L, tip = L + D / 4, 0
    else:
        tip = h / (m * k)
    share = (tanh(m * L) + tip) / (1 + tip * tanh(m * L))
    q = s.types("q", m * k * A * excess * s.slip("infinite-fin", share, 1))
    area = P * L + (A if tip else 0)
    s.types("eta", q / (h * s.slip("section-for-surface", area, A) * excess))
    s.types("eps", q / (h * s.slip("surface-for-section", A, area) * excess))
    for part, x in (("t_tip", end), ("t_mid", s.slip("x-from-tip", 0.03, 0.055))):
        u = min(m * L, 300), min(m * (L - x), 300)
        whole, rest = (cosh(z) + tip * sinh(z) for z in u)
        s.types(part, s.slip("fluid-not-added", 22, 0) + excess * rest / whole)


def sink(s):
    w, t, L, k, h = 0.12, s.slip("mm-as-cm", 0.0015, 0.015), 0.038, 190, 42
    P, A = s.slip("one-face", 2, 1) * (w + t), w * t
    excess = s.slip("273-added-to-difference", 57, 330.15)
    m = s.types("m", sqrt(h * P / (k * A)))
    eta = s.types("eta", tanh(m * L) / s.slip("tanh-alone", m * L, 1))
    q = s.types("q", s.slip("efficiency-left-out", eta, 1) * h * P * L * excess)
    bare = s.slip("base-left-out", s.slip("whole-base", 0.018 - 14 * A, 0.018), 0)
    total = s.types("total", s.slip("one-fin", 14, 1) * q + h * bare * excess)
    s.types("gain", total / (h * 0.018 * excess))


def ball(s):
    D, h, rho, c = s.slip("diameter-as-radius", 0.017, 0.034), 62, 7830, 465
    size = s.slip("radius-for-volume-over-area", s.slip("cylinder-length", D / 6, D / 4), D / 2)
    s.types("bi", s.slip("ratio-upside-down", h * size / 43, 43 / (h * size)))
    tau = rho * c * size / h
    tau = s.types("tau", s.slip("reciprocal", tau, 1 / tau))
    left = exp(s.slip("exponent-sign", -1, 1) * s.slip("minutes-as-seconds", 210, 3.5) / tau)
    T = s.types("t", s.slip("fluid-not-added", 35, 0) + s.slip("start-for-excess", 705, 740) * left)
    drop = s.slip("greatest-heat", 740 - T, 705)
    s.types("heat", rho * c * s.slip("volume-without-6", pi / 6, pi) * D**3 * drop)


def slab(s):
    L, k = s.slip("whole-thickness", 0.035, 0.07), 17
    bi = s.types("bi", 380 * s.slip("mm-as-cm", L, 10 * L) / k)
    time = s.slip("minutes-as-seconds", 360, 6)
    fo = s.types("fo", k / (7900 * 490) * time / s.slip("square-left-out", L**2, L))
    zeta = 1.0
    for _ in range(200):
        zeta = (zeta + atan(bi / zeta)) / 2
    C = s.slip("coefficient-left-out", 4 * sin(zeta) / (2 * zeta + sin(2 * zeta)), 1)
    left = C * exp(-s.slip("eigenvalue-not-squared", zeta**2, zeta) * fo)
    centre = s.types("t_0", 45 + 475 * s.slip("lumped", left, exp(-bi * fo)))
    s.types("t_s", 45 + (centre - 45) * cos(s.slip("degrees", zeta, zeta * pi / 180)))


def soil(s):
    time, span = s.slip("hours-as-minutes", 3600, 60) * 400, s.slip("minus-sign-lost", 25, 3)
    eta = 0.35 / (s.slip("two-left-out", 2, 1) * sqrt(1.7e-7 * time))
    s.types("t", 14 - span + span * s.slip("erfc-for-erf", erf(eta), erfc(eta)))
    s.types("flux", 0.62 * span / sqrt(s.slip("pi-left-out", pi, 1) * 1.7e-7 * time))


def buried(s):
    D, L = s.slip("radius-for-diameter", 0.16, 0.08), s.slip("length-left-out", 35, 1)
    spread = log(2.8 / D) if s.other_route else acosh(1.4 / D)
    S = s.types(
        "s", s.slip("two-left-out", 2, 1) * pi * L / s.slip("log10", spread, log10(2.8 / D))
    )
    k = s.slip("k-left-out", 1.3, 1)
    R = s.types("r", s.slip("reciprocal", 1 / (k * S), k * S))
    span = s.slip("273-added-to-difference", 78, 351.15)
    s.types("q", span / R if s.other_route else k * S * span)


def tube(s):
    D, flow = s.slip("radius-for-diameter", 0.018, 0.009), 0.23
    c = s.slip("kj-not-converted", 4180, 4.18)
    re = s.types("re", s.slip("four-left-out", 4, 1) * flow / (pi * D * 0.00072))
    nu = s.types("nu", 0.023 * re**0.8 * 4.8 ** s.slip("cooling-exponent", 0.4, 0.3))
    h = s.types("h", nu * 0.625 / s.slip("length-for-diameter", D, 4.5))
    area = s.slip("section-for-surface", pi * D * 4.5, pi * D**2 / 4)
    out = s.types("t_out", 92 - 75 * exp(-h * area / (flow * c)))
    s.types("q", flow * c * (s.slip("wall-for-outlet", out, 92) - 17))


def cooler(s):
    duty = s.types("q", 0.85 * s.slip("wrong-cp", 2130, 4180) * (128 - 71))
    out = s.types("t_c", s.slip("inlet-not-added", 19, 0) + duty / (0.62 * 4180))
    a, b = s.slip("parallel-flow", (128 - out, 71 - 19), (128 - 19, 71 - out))
    mean = (a - b) / s.slip("log10", log(a / b), log10(a / b))
    mean = s.types("lmtd", s.slip("arithmetic-mean", mean, (a + b) / 2))
    s.types("area", duty / (340 * s.slip("273-added-to-difference", mean, mean + 273.15)))


def tank(s):
    r_1, k = s.slip("radius-as-diameter", 0.35, 0.175), s.slip("k-miscopied", 0.031, 0.31)
    r_2 = r_1 + s.slip("cm-as-mm", s.slip("cm-not-converted", 0.09, 9), 0.009)
    ratio = s.slip("log10", log(r_2 / r_1), log10(r_2 / r_1))
    side = s.types("r_side", ratio / (2 * pi * k * s.slip("length-left-out", 2.4, 1)))
    ends = s.types("r_ends", (1 / r_1 - 1 / r_2) / (s.slip("two-for-four", 4, 2) * pi * k))
    span = s.slip("celsius-with-kelvin", 291.15 - 77, 77 - 18)
    q = span / side + s.slip("ends-left-out", span / ends, 0)
    q = s.types("q", s.slip("parallel-as-series", q, span / (side + ends)))
    s.types("boil", q / s.slip("kj-not-converted", 198e3, 198) * s.slip("per-second", 3600, 1))


def worked(problem, *habits):
    student = Student(*habits)
    problem(student)
    return student


def attempts():
    """Rows like those of attempts.tsv. An attempt whose mistake barely shows is left out."""
    for problem in (pin, sink, ball, slab, soil, buried, tube, cooler, tank):
        right = worked(problem)
        for habits in product([None, *right.mistakes], (3, 4), (False, True)):
            answers, mistake = worked(problem, *habits).answers, habits[0]
            sound = worked(problem, None, *habits[1:]).answers
            first = next((part for part in answers if answers[part] != sound[part]), None)
            if first and abs(float(answers[first]) / float(sound[first]) - 1) < CLEARLY_WRONG:
                continue
            label = "right"
            for part, typed in answers.items():
                is_first, is_possible = (
                    part == first,
                    float(typed) <= GREATEST_POSSIBLE.get(part, inf),
                )
                yield {
                    "student": "-".join(map(str, habits)),
                    "column": f"{problem.__name__}.{part}",
                    "typed": typed,
                    "label": "first-mistake" if is_first else label if is_possible else "doubtful",
                    "mistake": mistake if is_first else "",
                }
                label = "follows" if is_first else label
