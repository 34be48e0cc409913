"""What a worker does before its first job, so that no visitor's time goes on compiling."""


def for_long_work() -> None:
    from joaninha.tables.formats.sources import Upload
    from joaninha.web.tasks import advice
    from joaninha.web.tasks.sheets import Sheet

    study = Sheet(Upload("counts", b"day,pest,enemy\n0,3,1\n7,6,1\n14,11,2"))
    for question in (
        advice.Question(advice.example(), {"crop": advice.EXAMPLE_CROP}),
        advice.Question(study, {"system": "soybean"}),
    ):
        advice.advise_for_page(question, "pt", "wide")


def for_quick_work() -> None:
    from joaninha.web.tasks import explore

    explore.for_page(explore.Experiment("soybean", {}, 30), "pt", "wide")
