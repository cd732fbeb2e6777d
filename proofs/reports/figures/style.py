"""Colours and tick labels."""

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#000000")
GREY = "#8c8c8c"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def tick_label(value: float, _position: int) -> str:
    """Matplotlib's labels on a logarithmic axis are markup, which is off so that names stay text."""
    if 1e-4 <= value < 1e5:
        return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"
    digits, exponent = f"{value:.2e}".split("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return factor + "10" + str(int(exponent)).translate(_RAISED)


def power_label(value: float, _position: int) -> str:
    """For an axis whose ticks are all powers of ten."""
    return "10" + str(int(f"{value:.0e}".split("e")[1])).translate(_RAISED)
