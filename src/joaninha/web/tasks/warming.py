"""What a worker does before its first job, so that no visitor's time goes on compiling."""


def for_long_work() -> None:
    from joaninha.web.tasks import advice

    advice.advise_for_page(advice.Question(advice.example(), {"system": "soybean"}), "pt", "wide")


def for_quick_work() -> None:
    from joaninha.web.tasks import explore

    explore.for_page(explore.Experiment("soybean", {}, 30), "pt", "wide")
