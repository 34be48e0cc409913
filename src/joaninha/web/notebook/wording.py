"""How a message names a setting: by its label for the app, and by its key for other programs."""

from starlette.requests import Request

from joaninha.core.messages import Message
from joaninha.report.notebook.labels import FormTranslator
from joaninha.web.language import language
from joaninha.web.wording import ApiTranslator


def worded(request: Request, message: Message) -> str:
    from_the_app = request.headers.get("x-wording") == "labels"
    return (FormTranslator if from_the_app else ApiTranslator)(language(request))(message)
