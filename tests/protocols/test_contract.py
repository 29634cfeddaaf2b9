"""Every model keeps the contract that outside drivers are held to."""

import pytest

from knobdeck import MODELS
from knobdeck.testing import Contract


class TestEveryModel(Contract):
    @pytest.fixture(params=MODELS, autouse=True)
    def _model(self, request):
        self.model_id = request.param
