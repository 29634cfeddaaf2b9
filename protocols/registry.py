"""Every model that knobdeck knows."""

from protocols.arturia.minilab2 import MINILAB2
from protocols.code.models import CODE25, CODE49, CODE61
from protocols.errors import UsageError, suggest
from protocols.graphite.models import GRAPHITE49
from protocols.model import Model
from protocols.pocket.models import POCKET_CONTROL
from protocols.se02.models import SE02

MODELS: dict[str, Model] = {
    model.id: model
    for model in (GRAPHITE49, POCKET_CONTROL, SE02, MINILAB2, CODE25, CODE49, CODE61)
}


def find_model(model_id: str) -> Model:
    if model := MODELS.get(model_id.strip().lower()):
        return model
    raise UsageError(
        f"Unknown model {model_id!r}.{suggest(model_id, MODELS)} Models: {', '.join(MODELS)}."
    )
