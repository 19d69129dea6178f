"""The page has no command line, so its messages name controls."""

import pytest

from scoopcad.serve.page_wording import in_page_words


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("Use a greater --cut-depth or --travel.", "Use a greater “Cut depth” or “Travel”."),
        ("It fits with --set handle.length=95mm.", "It fits with handle.length = 95mm."),
        (
            "Give your --bed, or choose a smaller ball.",
            "Choose your printer, or choose a smaller ball.",
        ),
        ("my--tub.svg has no --such flag", "my--tub.svg has no --such flag"),
    ],
)
def test_a_flag_becomes_the_label_of_its_control(written, shown):
    assert in_page_words(written) == shown
