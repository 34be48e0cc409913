from string import Formatter

from untranslated import templates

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
