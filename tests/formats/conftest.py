import pytest

import scoopcad

OTHERS = [
    pytest.param(name, marks=pytest.mark.long) for name in ("blades", "compact", "head", "plain")
]


@pytest.fixture(scope="session", params=["classic", "curl", *OTHERS])
def template_build(request, tmp_path_factory):
    """Each template's scoop, which has passed every check. Tests only read it."""
    fixtures = {"classic": "default_build", "blades": "blades_build", "curl": "curl_build"}
    if shared := fixtures.get(request.param):
        return request.getfixturevalue(shared)
    folder = tmp_path_factory.mktemp(request.param) / "scoop"
    return scoopcad.build(template=request.param, out=folder, strict=True)
