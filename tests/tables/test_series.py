"""What scouts count, as series of their own beside the pest and the enemy."""

from datetime import date

import numpy as np
import pytest
from tables.sheet_helpers import codes, only_field, read, refusal, said

from joaninha.data.series import Sample
from joaninha.report.sheets.counts import to_csv
from joaninha.report.translation import Translator
from joaninha.tables.counts.reader import Upload, read_counts


def series(counts):
    """Each further series' unit and values, by its kind."""
    return {
        one.kind: (one.unit, [None if np.isnan(v) else round(v, 6) for v in one.values.tolist()])
        for one in counts.fields[0].series[2:]
    }


@pytest.mark.parametrize(
    ("header", "kind", "unit", "value"),
    [
        ("pest", "insects", None, 8),
        ("Brocas por hectare", "insects", "ha", 8),
        ("Brocas por metro de sulco", "insects", "row-metre", 8),
        ("Brocas em 10 m de sulco", "insects", "row-metre", 0.8),
        ("Pulgões por broto", "insects", "shoot", 8),
        ("Aphids per cage", "insects", "cage", 8),
        ("Orugas chicas por paño", "small", "cloth", 8),
        ("larvae L1-L3", "small", None, 8),
        ("Lagartas >1,5 cm", "large", None, 8),
        ("Stink bug nymphs/cloth", "nymphs", "cloth", 8),
        ("Chinches adultas por paño", "adults", "cloth", 8),
        ("Huevos por planta", "eggs", "plant", 8),
        ("Mariposas", "trap", "trap", 8),
        ("Adultos por armadilha", "trap", "trap", 8),
        ("Machos capturados", "trap", "trap", 8),
        ("% plantas atacadas", "attacked", None, 0.08),
        ("Plantas com lagartas (%)", "attacked", None, 0.08),
        ("Damaged plants out of 20", "attacked", "plant", 0.4),
        ("Defoliación", "defoliation", None, 0.08),
    ],
)
def test_a_lone_column_is_read_with_no_option(header, kind, unit, value):
    counts = read(f"day;{header} ¶ 0;8")
    assert series(counts) == {kind: (unit, [value])}
    assert counts.fields[0].find(kind).name == header
    assert only_field(counts)[1] == [8]


def test_a_trap_larvae_and_a_share_counted_on_different_days():
    counts = read(
        """day,FAW moths/trap,Larvae/plant,Plants attacked,Plants examined,% parasitised
        0,3,,,, ¶ 7,5,0.2,4,50, ¶ 14,,0.4,10,40,20"""
    )
    assert only_field(counts)[:2] == ([0, 7, 14], [None, 0.2, 0.4])
    assert series(counts) == {
        "trap": ("trap", [3, 5, None]),
        "insects": ("plant", [None, 0.2, 0.4]),
        "attacked": ("plant", [None, 0.08, 0.25]),
        "parasitised": (None, [None, None, 0.2]),
    }
    assert counts.fields[0].samples("attacked") == ((), (Sample(4, 50),), (Sample(10, 40),))
    assert counts.warnings == ()


def test_larvae_reared_for_parasitism_are_no_second_pest():
    counts = read("dia;Brocas/ha;Brocas coletadas;Brocas parasitadas ¶ 0;900;20;3")
    assert series(counts) == {"insects": ("ha", [900]), "parasitised": (None, [0.15])}


def test_only_the_chosen_species_is_kept():
    text = "dia;Lagartas;Percevejos adultos;Ninfas;Mariposas;Desfolha % ¶ 0;9;2;1;7;5"
    assert set(series(read(text, pest="Lagartas"))) == {"insects", "trap", "defoliation"}
    bugs = read(text, pest="Percevejos adultos")
    assert set(series(bugs)) == {"adults", "nymphs", "defoliation"}
    assert refusal("dia;Percevejos;Mariposas por armadilha ¶ 0;1;2").role == "pest"


@pytest.mark.parametrize(("total", "kinds"), [(11, {"small", "large"}), (30, {"insects"})])
def test_no_insect_is_in_two_series(total, kinds):
    text = f"day,small larvae,large larvae,total larvae ¶ 0,9,2,{total}"
    assert set(series(read(text, pest="total larvae"))) == kinds


def test_a_long_sheet_has_a_series_for_each_label():
    counts = read("dia;Variável;Valor ¶ 0;Lagartas grandes;3 ¶ 0;Múmias;1 ¶ 0;Desfolha %;10")
    assert series(counts) == {
        "large": (None, [3]),
        "mummies": (None, [1]),
        "defoliation": (None, [0.1]),
    }


def test_plants_attacked_need_to_be_out_of_something():
    assert "out of how many" in said(refusal("dia;Plantas atacadas ¶ 0;12"))
    assert "row 2" in said(refusal("dia;Plantas;Atacadas ¶ 0;10;12"))


def test_a_slip_in_a_further_column_costs_only_that_series():
    counts = read("dia;Lagartas;Desfolha % ¶ 0;1;5 ¶ 7;2;120")
    assert (set(series(counts)), codes(counts)) == ({"insects"}, ["series-left-out"])


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_a_share_written_out_reads_back_as_a_share(lang):
    counts = read("day,plants examined,plants attacked ¶ 0,50,5 ¶ 7,40,10")
    again = read_counts(Upload("visits.csv", to_csv(counts, Translator(lang))))
    assert series(again)["attacked"][1] == [0.1, 0.25]


def test_stage_sowing_and_temperature():
    (field,) = read(
        """Data;Data de plantio;Fenologia;Temp. (°C);Tmax;Lagartas
        15/01/2027;01/12/2026;v 4;24;31;1 ¶ 22/01/2027;;;;33;2 ¶ 29/01/2027;;r5,1;26;35;3"""
    ).fields
    assert field.crop_stages == ("V4", "", "R5.1")
    assert (field.sown, field.temperature) == (date(2026, 12, 1), 25)


def test_replicates_are_no_stages():
    assert read("day,Rep,pest ¶ 0,R1,1 ¶ 0,R2,3").fields[0].crop_stages == ()


def test_days_after_sowing_have_dates_where_the_sowing_is_known():
    (field,) = read("DAS;Lagartas ¶ 10;1 ¶ 17;2", sown="2027-01-15").fields
    assert (field.days.tolist(), field.date_of(10)) == ([10, 17], date(2027, 1, 25))


@pytest.mark.parametrize(
    ("headers", "cells", "event"),
    [
        ("Evento", "liberação 100000/ha", ("release", None, 100_000)),
        ("Evento", "liberação de T. pretiosum, 100 mil/ha", ("release", "T. pretiosum", 100_000)),
        ("Evento", "Cotesia 6.500/ha", ("release", "Cotesia", 6500)),
        ("Evento", "Trichogramma", ("release", "Trichogramma", None)),
        ("Evento", "liberação de Cotesia, 4 copos/ha", ("release", "Cotesia", None)),
        ("Evento", "aplicação de Bt 500 g/ha", ("spray", "Bt", None)),
        ("Evento", "Dipel", ("spray", "Dipel", None)),
        ("Event;Product;Rate per ha", "release;Telenomus;6500", ("release", "Telenomus", 6500)),
        ("Agente;Dose (mil/ha)", "Trichogramma;100", ("release", "Trichogramma", 100_000)),
        ("Liberação de Cotesia (vespas/ha)", "6000", ("release", "Cotesia", 6000)),
    ],
)
def test_an_event_names_its_agent_and_its_dose_for_a_hectare(headers, cells, event):
    blank = ";" * headers.count(";")
    (field,) = read(f"dia;Lagartas/planta;{headers} ¶ 0;1;{blank} ¶ 7;2;{cells}").fields
    assert [(own.kind, own.agent, own.per_ha, own.amount) for own in field.events] == [
        (*event, None)
    ]


def test_json_has_the_series_and_the_stages():
    counts = read("dia;Estádio;% plantas atacadas;Evento ¶ 0;V2;3;liberação 100 mil/ha")
    (field,) = counts.to_dict()["fields"]
    (one,) = field["series"]
    assert (one["name"], one["kind"], one["values"]) == ("% plantas atacadas", "attacked", [0.03])
    assert (field["crop_stages"], field["events"][0]["per_ha"]) == (["V2"], 100_000)


@pytest.mark.parametrize("folder", ["../situations", "trials"])
def test_situations_and_trials_read_with_no_option(shared_data, folder):
    paths = sorted((shared_data / folder).glob("*.csv"))
    assert paths
    for path in paths:
        counts = read_counts(path)
        assert set(codes(counts)) <= {"columns-summed"}, path.name
        assert all(field.series[2:] for field in counts.fields), path.name
