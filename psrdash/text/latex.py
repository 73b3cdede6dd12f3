"""Any text as LaTeX that compiles without a package."""

import re
import unicodedata

_SPECIALS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **{"M☉": r"$M_\odot$", "☉": r"$\odot$", "log₁₀": r"$\log_{10}$", "°": r"$^\circ$"},
    **{"−": "$-$", "±": r"$\pm$", "×": r"$\times$", "≤": r"$\leq$", "≥": r"$\geq$"},
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", '"': "''"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{
        letter: rf"$\{name}$"
        for letter, name in zip(
            "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho "  # noqa: SIM905
            "sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
            "Omega".split(),
            strict=True,
        )
    },
}
_PIECES = re.compile("|".join(map(re.escape, _SPECIALS)) + "|[^ -~]")
_ACCENTS = {
    **{"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0307": "."},
    **{"\u0308": '"', "\u030a": "r", "\u030c": "v", "\u0327": "c"},
}


def latex_text(text: str) -> str:
    """Return a label as LaTeX text, in ASCII."""
    return _PIECES.sub(lambda match: _in_latex(match[0]), unicodedata.normalize("NFC", text))


def _in_latex(symbol: str) -> str:
    if symbol in _SPECIALS:
        return _SPECIALS[symbol]
    if unicodedata.category(symbol)[0] in "CZ":  # a control character could end the line
        return " "
    parts = unicodedata.normalize("NFKD", symbol)
    if len(parts) == 2 and parts[0].isalpha() and parts[1] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1]]}{{{latex_text(parts[0])}}}"
    if parts != symbol:
        return "".join(map(latex_text, parts))
    return f"(U+{ord(symbol):04X})"  # LaTeX's own fonts lack it
