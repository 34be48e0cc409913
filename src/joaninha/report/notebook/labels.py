"""A field's settings, as the notebook's form names them."""

from joaninha.core.messages import Message
from joaninha.report.translation import Translator

SETTING_LABELS = {
    "name": Message("Name of the field"),
    "system": Message("Crop and pest"),
    "tab": Message("Workbook tab"),
    "area": Message("Area"),
    "sown": Message("Sown on"),
    "municipality": Message("Municipality"),
    "lead_time": Message("Delivery time"),
    "price": Message("Price of one release or spray"),
    "dose": Message("Dose"),
    "threshold": Message("Action threshold"),
    "temperature": Message("Usual mean temperature"),
    "row_spacing": Message("Row spacing"),
    "plant_density": Message("Plant population"),
    "sample_area": Message("Area of one sample"),
    "leaves_per_m2": Message("Leaves or shoots on a m²"),
    "crop_value": Message("Value of the crop"),
    "loss_per_pest": Message("Loss for each pest counted"),
    "plants_a_point": Message("Plants examined at each point"),
    "metres_a_point": Message("Row opened at each point"),
}


class FormTranslator(Translator):
    def parameter(self, name: str) -> str:
        label = SETTING_LABELS.get(name)
        return f"“{self(label)}”" if label else super().parameter(name)
