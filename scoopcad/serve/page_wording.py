"""Messages that were written for the command line, in the words of the page."""

import re

from scoopcad.serve.controls import KEYS, label_of

_PHRASES = {
    "`scoopcad simulate`": "Simulate",
    "with --probe": "with a kitchen probe",
    "`--template ": "`",
    "Give --fit": "Switch on Fit, under Printing,",
    "Give your --bed": "Choose your printer",
    "give your --bed": "choose your printer",
}


def in_page_words(text: str) -> str:
    """A flag becomes the label of its control."""
    for theirs, ours in _PHRASES.items():
        text = text.replace(theirs, ours)
    text = re.sub(r"--set ([\w.]+)=", r"\1 = ", text)
    return re.sub(r"(?<!\S)--([a-z][a-z-]*)", _label, text)


def _label(flag: re.Match[str]) -> str:
    key = flag[1].replace("-", "_")
    return f"“{label_of(key)}”" if key in KEYS else flag[0]
