"""Keeps each field's advice up to date, fitting only the fields whose inputs have changed."""

import asyncio
import logging
from functools import partial

from starlette.concurrency import run_in_threadpool

from joaninha.core.errors import JoaninhaError
from joaninha.notebook import advice_log, fields, store
from joaninha.notebook.advising import Question, question_about
from joaninha.notebook.fields import StoredField
from joaninha.report.notebook.stored_advice import advice_to_keep
from joaninha.web.pool import Pool
from joaninha.web.refusals import RefusalError

# A field that other phones keep changing is not chased for ever.
_MOST_ROUNDS = 3
_log = logging.getLogger(__name__)


class Adviser:
    """The work goes on when its client leaves, since the advice is stored for the next one."""

    def __init__(self, notebook: str, pool: Pool) -> None:
        self._notebook, self._pool = notebook, pool
        self._fields: dict[tuple[str, str], asyncio.Task[RefusalError | None]] = {}
        self._farms: dict[str, asyncio.Task[None]] = {}
        self._failed_at: dict[int, int] = {}
        # Catching up takes one place in the queue, and leaves the rest to those who are waiting.
        self._catching_up = asyncio.Lock()

    async def advise(self, farm: str, field_id: str) -> None:
        """Return once the field's advice is up to date."""
        key = (farm, field_id)
        if key not in self._fields or self._fields[key].done():
            self._fields[key] = asyncio.create_task(self._refresh(*key))
        task = self._fields[key]
        try:
            refusal = await asyncio.shield(task)
        finally:
            if task.done() and self._fields.get(key) is task:
                del self._fields[key]
        if refusal:
            raise refusal

    def catch_up(self, farm: str) -> None:
        """Start on the farm's fields that await advice, as after an import or a restart."""
        if farm not in self._farms or self._farms[farm].done():
            self._farms[farm] = asyncio.create_task(self._catch_up(farm))

    def close(self) -> None:
        for task in (*self._farms.values(), *self._fields.values()):
            task.cancel()

    async def _catch_up(self, farm: str) -> None:
        try:
            for field in await run_in_threadpool(self._awaiting, farm):
                if self._failed_at.get(field.number) != field.changes:
                    await self._try(field)
        except JoaninhaError as error:
            _log.error("%s", error)

    async def _try(self, field: StoredField) -> None:
        async with self._catching_up:
            try:
                await self.advise(field.farm, field.id)
            except RefusalError as refusal:
                if refusal.status not in (429, 503):
                    self._failed_at[field.number] = field.changes

    async def _refresh(self, farm: str, field_id: str) -> RefusalError | None:
        for _ in range(_MOST_ROUNDS):
            field, question = await run_in_threadpool(self._open_question, farm, field_id)
            if question is None:
                break
            try:
                job = self._pool.submit(partial(advice_to_keep, question))
            except RefusalError as busy:
                return busy
            advice = await asyncio.shield(asyncio.wrap_future(job.outcome))
            if isinstance(advice, RefusalError):
                return advice
            await run_in_threadpool(self._record, field, advice)
        return None

    def _awaiting(self, farm: str) -> list[StoredField]:
        with store.reading(self._notebook) as connection:
            return fields.fields_awaiting_advice(connection, farm)

    def _open_question(self, farm: str, field_id: str) -> tuple[StoredField, Question | None]:
        """What must be fitted, if anything. A change of name or note needs no fit."""
        with store.reading(self._notebook) as connection:
            field = fields.get_field(connection, farm, field_id)
            if not field.awaits_advice:
                return field, None
            question = question_about(connection, field)
            standing = advice_log.standing_fingerprint(connection, field)
        if question is None:
            self._record(field, None)
        elif question.fingerprint == standing:
            with store.writing(self._notebook) as connection:
                advice_log.confirm_advice(connection, field)
            return field, None
        return field, question

    def _record(self, field: StoredField, advice: advice_log.GivenAdvice | None) -> None:
        with store.writing(self._notebook) as connection:
            advice_log.record_advice(connection, field, advice)
