"""The mistakes that students make with fins."""

from grader.plugin import Slip

ROOT_LEFT_OUT = Slip(
    "square-root-left-out", "You may have found m², and not taken its square root."
)
SQUARE_THROUGHOUT = Slip(ROOT_LEFT_OUT.id, "You may have used m² for m; take its square root.")
DIAMETER_FOR_RADIUS = Slip(
    "diameter-for-radius", "You may have used a diameter where the formula needs a radius."
)
PIN_AREA = Slip(DIAMETER_FOR_RADIUS.id, "You may have used πD² for the pin's section; it is πD²/4.")
PIN_PERIMETER = Slip(DIAMETER_FOR_RADIUS.id, "You may have used 2πD for the perimeter; it is πD.")
RADIUS_FOR_DIAMETER = Slip(
    "radius-for-diameter", "You may have used the pin's radius where its diameter belongs."
)
HALF_PERIMETER = Slip(
    "half-perimeter", "You may have used half the perimeter; heat leaves all round the fin."
)
ONE_FACE = Slip("one-face", "You may have counted one face of the fin; heat leaves from both.")
SURFACE_FOR_SECTION = Slip(
    "surface-for-section", "You may have put the fin's surface for A in m; it is the cross-section."
)
BASE_FOR_EXCESS = Slip(
    "temperature-for-excess",
    "You may have used the base's temperature for θ; it is the excess over the fluid's.",
)
KELVIN_FOR_EXCESS = Slip(
    BASE_FOR_EXCESS.id,
    "You may have used the base's temperature in kelvin for θ; it is the excess over the fluid's.",
)
EXCESS_FOR_TEMPERATURE = Slip(
    "excess-for-temperature",
    "You may have given the excess θ, without adding the fluid's temperature.",
)
INFINITE = Slip("infinite-fin", "You may have treated the fin as infinitely long.")
INFINITE_TABLE = Slip(INFINITE.id, "You may have used the formulas of an infinitely long fin.")
NO_CONVECTION = Slip(
    "convection-left-out",
    "You may have treated it as plain conduction; heat also leaves through its sides.",
)
TEMPERATURES_FOR_EXCESSES = Slip(
    BASE_FOR_EXCESS.id,
    "You may have used the ends' temperatures for θ; each is the excess over the fluid's.",
)
TIP_FOR_EXCESS = Slip(
    BASE_FOR_EXCESS.id,
    "You may have used the tip's temperature for its θ; it is the excess over the fluid's.",
)
TIP_LEFT_OUT = Slip("tip-left-out", "You may have left out the heat that leaves through the tip.")
HELD_AS_INSULATED = Slip(TIP_LEFT_OUT.id, "You may have treated the held tip as insulated.")
TAN_FOR_TANH = Slip("tan-for-tanh", "You may have used tan or cos for tanh or cosh.")
CIRCULAR = Slip(TAN_FOR_TANH.id, "You may have used sin, cos or tan for sinh, cosh or tanh.")
FROM_THE_TIP = Slip("measured-from-tip", "You may have measured x from the tip, not from the base.")
EFFICIENCY_LEFT_OUT = Slip(
    "efficiency-left-out", "You may have taken the whole fin to be at the temperature of its base."
)
SIDES_AT_THE_BASE = Slip(
    EFFICIENCY_LEFT_OUT.id,
    "You may have used hAθ with no efficiency; a fin cools along its length.",
)
EFFICIENCY_ON_THE_BASE = Slip(
    "efficiency-on-the-base", "You may have applied the fins' efficiency to the bare base as well."
)
EFFICIENCY_FOR_EFFECTIVENESS = Slip(
    "efficiency-for-effectiveness", "You may have given the efficiency, not the effectiveness."
)
BASE_LEFT_OUT = Slip("base-left-out", "You may have left out the bare base between the fins.")
WHOLE_BASE = Slip("whole-base", "You may have counted the base under the fins as bare.")
ONE_FIN = Slip("one-fin", "You may have counted only one of the fins.")
UNIFORM_FORMULA = Slip(
    "uniform-fin-formula", "You may have used tanh(mL)/(mL), which needs a uniform cross-section."
)
