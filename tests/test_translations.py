from string import Formatter

import pytest
from untranslated import templates

from joaninha.core.messages import Message, Plural
from joaninha.report.day_names import day_label, on_day, the_day
from joaninha.report.translation import Translator, catalogue


def placeholders(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


def test_every_message_has_a_portuguese_translation():
    assert sorted({text for text in templates() if not catalogue("pt").get(text)}) == []


def test_no_translation_is_left_over():
    assert sorted(set(catalogue("pt")) - set(templates())) == []


def test_translations_keep_their_placeholders():
    changed = [en for en, pt in catalogue("pt").items() if placeholders(en) != placeholders(pt)]
    assert changed == []


def test_a_day_s_number_takes_its_article_in_a_portuguese_sentence():
    forms = [form(None, 1461.0, Translator("pt")) for form in (day_label, the_day, on_day)]
    assert forms == ["dia 1461", "o dia 1461", "no dia 1461"]


@pytest.mark.parametrize(
    ("number", "english", "portuguese"),
    [
        (0, "0 packs", "0 embalagens"),
        (1, "1 pack", "1 embalagem"),
        (1.0004, "1 pack", "1 embalagem"),
        (1.5, "1.5 packs", "1,5 embalagem"),
        (1.9999, "2 packs", "2 embalagens"),
        (21, "21 packs", "21 embalagens"),
        (1_000_000, "1,000,000 packs", "1.000.000 embalagens"),
    ],
)
def test_a_plural_agrees_with_the_number_as_it_is_shown(number, english, portuguese):
    packs = Plural("{number} pack", "{number} packs", number)
    assert [Translator(lang)(packs) for lang in ("en", "pt")] == [english, portuguese]


def test_a_plural_keeps_its_form_inside_another_message():
    parts = tuple(Plural("{number} visit", "{number} visits", number) for number in (1, 2))
    message = Message("{parts}", parts=parts)
    assert (str(message), Translator("pt")(message)) == ("1 visit, 2 visits", "1 visita, 2 visitas")


def test_both_forms_of_a_plural_need_a_translation(tmp_path):
    code = tmp_path / "code.py"
    code.write_text('Plural("{number} trap", "{number} traps", 3)')
    assert list(templates(code)) == ["{number} trap", "{number} traps"]
