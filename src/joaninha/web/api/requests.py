"""What the API accepts. Keys are the commands' flags; none takes an equation or a file's path."""

import base64
import csv
import datetime
import io
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StrictFloat

from joaninha.biology.loading import system_names
from joaninha.control.laws import LAWS
from joaninha.core.messages import Message
from joaninha.data.practice import UNITS, WEEKDAYS
from joaninha.disease.epidemics.fitting import model_names
from joaninha.models.loading import catalogue_names, preset_names
from joaninha.report.disease.occurrence_rows import KIND_LABELS
from joaninha.tables.formats.sources import Upload
from joaninha.web import settings
from joaninha.web.refusals import RefusalError
from joaninha.web.tasks.sheets import READING_OPTIONS, Sheet
from joaninha.web.tasks.temperatures import MOST_FILES, Temperatures

# The choices are read from the shipped files, which a type checker cannot follow.
if TYPE_CHECKING:
    System = str
    SystemOrPreset = str
    SystemOrScenario = str
    ScenarioName = str
    DiseaseModel = str
    Unit = str
    Weekday = str
    Kind = str
    Law = str
else:
    System = Literal[system_names()]
    SystemOrPreset = Literal[system_names() + preset_names()]
    SystemOrScenario = Literal[system_names() + preset_names() + catalogue_names()]
    ScenarioName = Literal[preset_names() + catalogue_names()]
    DiseaseModel = Literal[model_names()]
    Unit = Literal[UNITS]
    Weekday = Literal[WEEKDAYS]
    Kind = Literal[tuple(KIND_LABELS)]
    Law = Literal[(*LAWS, "all")]


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which no reply could then hold."""
    text.encode()
    return text


def _of_our_times(day: datetime.date) -> datetime.date:
    """Days are added to it, which the calendar's ends would not bear."""
    if not 1900 <= day.year <= 2200:
        raise ValueError(day)
    return day


Text: TypeAlias = Annotated[str, AfterValidator(_encodable)]
Name: TypeAlias = Annotated[str, Field(max_length=200), AfterValidator(_encodable)]
Names: TypeAlias = Name | Annotated[list[Name], Field(min_length=1, max_length=50)]
Number: TypeAlias = Annotated[StrictFloat, Field(ge=-1e15, le=1e15)]
Whole: TypeAlias = Annotated[int, Field(ge=0, le=10**12)]
Share: TypeAlias = Annotated[StrictFloat, Field(ge=0, le=1)]
Seed: TypeAlias = Annotated[int, Field(ge=0, le=2**53)]
PlanDays: TypeAlias = Annotated[StrictFloat, Field(ge=1, le=settings.MAX_PLAN_DAYS)]
RunDays: TypeAlias = Annotated[StrictFloat, Field(ge=1, le=settings.MAX_RUN_DAYS)]
Day: TypeAlias = Number | datetime.date
Days: TypeAlias = Annotated[list[Number], Field(max_length=settings.MAX_PLAN_DAYS)]
Date: TypeAlias = Annotated[datetime.date, AfterValidator(_of_our_times)]
ByName: TypeAlias = Annotated[dict[Name, Number], Field(max_length=50)]
Row: TypeAlias = dict[Name, Name | StrictFloat | None]


class Keys(BaseModel):
    """A key that is null or absent takes the command's default."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    def given(self, *left_out: str) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None and key not in left_out}


class File(Keys):
    """A workbook, or text in any encoding. The name is only a label for messages."""

    name: Name = "file"
    base64: Text


Table: TypeAlias = Annotated[
    Text | Annotated[list[Row], Field(max_length=settings.MAX_ROWS)] | File,
    Field(description="The sheet's content: CSV text, a list of rows, or a file in base64."),
]
_EXAMPLE = "day,pest,enemy\n0,35,15\n6,16,9\n22,114,8\n29,81,22\n34,32,24"


class WeatherKeys(Keys):
    weather: Annotated[list[File], Field(min_length=1, max_length=MOST_FILES)] | Table | None = (
        Field(
            None,
            union_mode="left_to_right",
            description="Temperatures: one table, or a list of files.",
        )
    )
    place: Name | None = Field(
        None, description="A municipality to fetch weather for, if the server's operator allows it."
    )

    def temperatures(self) -> Temperatures:
        tables: Any = [] if self.weather is None else [self.weather]
        if isinstance(self.weather, list) and any(isinstance(one, File) for one in self.weather):
            tables = self.weather
        return Temperatures(tuple(_upload("weather", table) for table in tables), self.place)


class ReadRequest(Keys):
    model_config = ConfigDict(json_schema_extra={"examples": [{"counts": _EXAMPLE}]})

    counts: Table
    events: Table | None = None
    pest: Names | None = None
    enemy: Names | None = None
    time: Name | None = None
    field: Names | None = None
    effort: Name | None = None
    sheet: Name | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    time_unit: Literal["days", "weeks", "years"] | None = None
    counts_are: Literal["totals", "means"] | None = None
    absent: Literal["zero", "unknown"] | None = None

    def to_sheet(self, lang: str | None = None) -> Sheet:
        given = self.given()
        counts, events, history = (
            _upload(name, given[name]) if name in given else None
            for name in ("counts", "events", "history")
        )
        assert counts is not None
        options = {name: given[name] for name in READING_OPTIONS if name in given}
        return Sheet(counts, options, events, history, lang, given.get("system"), given.get("sown"))

    def options(self) -> dict[str, Any]:
        return self.given("history", *ReadRequest.model_fields, *WeatherKeys.model_fields)


class StagedReadRequest(ReadRequest):
    system: System | None = Field(None, description="Its stages place visits that have no date.")
    sown: Date | None = None


class LearnRequest(WeatherKeys, ReadRequest):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"counts": _EXAMPLE, "system": "soybean-caterpillars"}]}
    )

    system: SystemOrPreset | None = None
    temperature: Number | None = None
    agent: Names | None = None
    unit: Unit | None = None
    row_spacing: Number | None = None
    plant_density: Number | None = None
    sample_area: Number | None = None
    start: datetime.date | None = None
    seed: Seed | None = None


class BacktestRequest(LearnRequest):
    history: Table | None = None


class ForecastRequest(BacktestRequest):
    sown: Date | None = None
    days: Annotated[int, Field(ge=1, le=settings.MAX_PLAN_DAYS)] | None = None
    threshold: Number | None = None


class AdviseRequest(BacktestRequest):
    sown: Date | None = None
    dose: ByName | None = Field(None, description="Insects a hectare, by agent.")
    price: ByName | None = Field(None, description="Money a hectare for one use, by agent.")
    threshold: Number | Literal["eil"] | None = None
    risk: Share | None = None
    days: PlanDays | None = None
    every: PlanDays | None = None
    area: Number | None = None
    leaves_per_m2: Number | None = None
    establishment: Share | None = None
    lead_time: Number | None = None
    weekdays: Annotated[list[Weekday], Field(max_length=7)] | None = None
    release_days: Annotated[list[Day], Field(max_length=settings.MAX_PLAN_DAYS)] | None = None
    min_interval: Number | None = None
    max_releases: Whole | None = None
    max_dose: Number | None = None
    max_per_ha: Number | None = None
    pack_size: Whole | None = None
    budget: Number | None = None
    harvest: Day | None = None
    pack_price: Number | None = None
    trip_cost: Number | None = None
    crop_value: Number | None = None
    loss_per_pest: Share | None = None
    control_cost: Number | None = None
    control_efficacy: Share | None = None
    spray_kill: Share | None = None
    spray_enemy_kill: Share | None = None
    spray_cost: Number | None = None
    max_sprays: Whole | None = None


class _ScenarioRequest(Keys):
    scenario: ScenarioName
    values: ByName | None = Field(
        None, description="Parameters or starting values to change, by name."
    )
    threshold: Number | None = None


class SimulateRequest(_ScenarioRequest):
    model_config = ConfigDict(json_schema_extra={"examples": [{"scenario": "maize", "days": 90}]})

    scenario: SystemOrScenario
    days: RunDays
    temperature: Number | None = None
    agent: Name | None = None
    release_days: Days | None = None


class SweepRange(Keys):
    name: Name
    low: Number
    high: Number


class AnalyzeRequest(_ScenarioRequest):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"scenario": "rosenzweig-macarthur", "values": {"K": 90}}]}
    )

    sweep: SweepRange | None = None


class ControlRequest(_ScenarioRequest):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"scenario": "maize", "law": "lqr", "target": 6}]}
    )

    law: Law = Field(description='"all" compares the laws.')
    target: Number | None = None
    q: Annotated[list[Number], Field(min_length=1, max_length=10)] | None = None
    r: Number | None = None
    every: RunDays | None = None
    days: RunDays | None = None


class _PlaceQuery(Keys):
    lang: Literal["en", "pt"] | None = None
    disease: Name | None = None
    crop: Name | None = None
    state: Name | None = None
    kind: Kind | None = None
    near: Name | None = Field(None, description='A municipality, or "latitude, longitude".')
    radius: float | None = Field(None, description="In km, from `near`.")


class AlertsQuery(_PlaceQuery):
    date: Name | None = Field(None, description="As 2024-01-31 or 31/01/2024.")


class _ReportsQuery(_PlaceQuery):
    text: Name | None = None
    season: Name | None = Field(None, description="As 2023/2024.")
    since: Name | None = Field(None, description="As 2024-01-31 or 31/01/2024.")
    until: Name | None = None


class SearchQuery(_ReportsQuery):
    limit: int = Field(100, ge=0, le=settings.MAX_LISTED)
    offset: int = Field(0, ge=0, le=10**9)


class EpidemicQuery(_ReportsQuery):
    model: DiseaseModel | None = None
    days: int | None = Field(None, ge=0, le=settings.MAX_PLAN_DAYS)
    population: float | None = None
    seed: Seed | None = None


def _upload(name: str, table: str | list[Row] | File) -> Upload:
    if isinstance(table, str):
        return Upload(name, table.encode())
    if isinstance(table, list):
        return Upload(name, _rows_as_csv(name, table))
    try:
        return Upload(table.name, base64.b64decode("".join(table.base64.split()), validate=True))
    except ValueError:
        raise RefusalError(Message("The file is not valid base64."), name) from None


def _rows_as_csv(name: str, rows: list[Row]) -> bytes:
    headers = list(dict.fromkeys(header for row in rows for header in row))
    if len(headers) > settings.MAX_COLUMNS:
        wide = Message(
            "{name} is past its limit of {limit}.", name=name, limit=settings.MAX_COLUMNS
        )
        raise RefusalError(wide, name)
    text = io.StringIO()
    writer = csv.DictWriter(text, headers)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()
