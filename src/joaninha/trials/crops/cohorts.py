"""The simulated field: daily cohorts of the pest, and batches of agents with a fixed lifespan."""

import math
from typing import NamedTuple

import numpy as np

from joaninha.biology.agent import Agent
from joaninha.core.results import Floats
from joaninha.trials.crops.season import SimulatedSeason

# Attacks are clumped among hosts, with this negative binomial k (May 1978, Host-parasitoid
# systems in patchy environments: a phenomenological model).
_ATTACK_CLUMPING_K = 1.5
# A spray's kill of eggs and sheltered stages, and of enemies, relative to that of exposed pests.
_SPRAY_ON_HIDDEN, _SPRAY_ON_ENEMIES = 0.3, 0.9
# An enemy that is not sold immigrates in proportion to the pest's density.
_DAILY_IMMIGRANTS_PER_PEST = 0.0002


class SimulatedTreatment(NamedTuple):
    """A spray has no `agent`. `amount` is a density of insects, or a number of applications."""

    day: int
    agent: Agent | None
    amount: float = 1.0


class TrueField:
    """The true state of a field. Its arrays have a row for each morning, lead-in included.

    `pests` and `parasitised` have a column for each stage, and include attacked hosts that are
    still alive. `enemies` and `mummies` count only what a scout could see.
    """

    def __init__(self, season: SimulatedSeason) -> None:
        self.season, self.setting = season, season.setting
        system = self.setting.system
        rows, cohorts = season.stage.shape
        self.pests, self.parasitised = np.zeros((2, rows, len(system.pest.stages)))
        self.enemies, self.mummies = np.zeros((2, rows))
        self.treatments: list[SimulatedTreatment] = []
        self._row = 0
        self._healthy = np.zeros(cohorts)
        # Batches of attacked hosts: (last row alive, whether parasitised, number in each cohort).
        self._attacked: list[tuple[int, bool, Floats]] = []
        # For each agent: adults by day of release or emergence, and young by day of birth.
        self._adults, self._young = np.zeros((2, len(system.agents), rows))
        self._attacks = [np.append(system.pest.by_stage(a.attacks), 0) for a in system.agents]
        self._record()

    def run_to(self, day: int) -> None:
        """Simulate up to the morning of `day`. A day's treatments are applied after its count."""
        while self._row < self.setting.lead_in + day:
            for treatment in self.treatments:
                if treatment.day + self.setting.lead_in == self._row:
                    self._treat(treatment)
            for index in range(len(self._attacks)):
                self._attack(index)
            self._advance_pests()
            self._record()

    def _treat(self, treatment: SimulatedTreatment) -> None:
        system, row = self.setting.system, self._row
        if treatment.agent:
            index = system.agents.index(treatment.agent)
            self._adults[index, row] += treatment.amount * self.season.strains[index].quality[row]
            return
        stages, kill = system.pest.stages, self.season.spray_kills[row]
        hidden = [one.sheltered or (one is stages[0] and not one.feeding) for one in stages]
        self._apply_survival(
            1 - kill * np.where([*hidden, True], _SPRAY_ON_HIDDEN, 1)[self.season.stage[row]]
        )
        insects = [not agent.is_microbial for agent in system.agents]
        self._adults[insects] *= 1 - kill * _SPRAY_ON_ENEMIES
        self._young[insects] *= 1 - kill * _SPRAY_ON_ENEMIES

    def _attack(self, index: int) -> None:
        system, row = self.setting.system, self._row
        agent, strain = system.agents[index], self.season.strains[index]
        adults, young = self._adults[index], self._young[index]
        if agent.name in system.not_sold and system.habitat.counts_released_enemies:
            adults[row] += _DAILY_IMMIGRANTS_PER_PEST * self.pests[row].sum() * strain.quality[row]
        adults[: max(row + 1 - strain.life, 0)] = 0
        if strain.offspring:
            grown = strain.matures <= row
            adults[row] += young[grown].sum()
            young[grown] = 0
        hunters = adults.sum() + (agent.breeding.feeding * young.sum() if agent.breeding else 0)
        if not hunters:
            return
        preference = self._attacks[index][self.season.stage[row]]
        hosts = float(preference @ self._healthy) + 1e-12
        effort, fed = hunters * strain.strength, -math.expm1(-hosts / self.season.scarce)
        most = effort * agent.capacity.value / hosts if agent.capacity else math.inf
        if agent.kill:
            hazard = effort * -math.log1p(-min(agent.kill.value, 0.999)) / agent.active_days.value
            reached = -np.expm1(-hazard * preference)
        else:
            if system.habitat.efficacy_key == "search" and agent.search:
                met = min(effort * agent.search.value / agent.active_days.value, most)
            else:
                met = fed * most
            reached = 1 - (1 + met * preference / _ATTACK_CLUMPING_K) ** -_ATTACK_CLUMPING_K
        taken = self._healthy * reached
        self._healthy -= taken
        if strain.delay:
            self._attacked.append((row + strain.delay - 1, agent.kind == "parasitoid", taken))
        young[row] += strain.offspring * taken.sum()
        adults *= math.exp(-agent.starves.value * (1 - fed))

    def _advance_pests(self) -> None:
        season, row = self.season, self._row
        born = float(season.laying[row] @ self._healthy)
        born /= 1 + self.pests[row].sum() / (self.setting.habitat.crowding * self.setting.threshold)
        self._apply_survival(season.survival[row])
        self._row = row = row + 1
        self._attacked = [batch for batch in self._attacked if batch[0] >= row]
        self._healthy[row] = born
        self._healthy[len(season.stage) + row] = season.arrivals[row]

    def _apply_survival(self, left: Floats) -> None:
        self._healthy *= left
        for _, _, hosts in self._attacked:
            hosts *= left

    def _record(self) -> None:
        row, stages = self._row, self.pests.shape[1]

        def by_stage(cohorts: Floats) -> Floats:
            return np.asarray(np.bincount(self.season.stage[row], cohorts, stages + 1)[:stages])

        self.pests[row] = by_stage(sum((hosts for *_, hosts in self._attacked), self._healthy))
        if carrying := [hosts for _, parasitised, hosts in self._attacked if parasitised]:
            self.parasitised[row] = by_stage(np.sum(carrying, axis=0))
        self.enemies[row] = self.season.residents[row]
        for index, agent in enumerate(self.setting.system.agents):
            if self.setting.system.habitat.counts_released_enemies and not agent.is_microbial:
                # A scout recognises the young only in the second half of their development.
                older = (np.arange(row) + self.season.strains[index].matures[:row]) / 2 <= row
                young = self._young[index, :row] @ older
                self.enemies[row] += self._adults[index].sum() + young
                self.mummies[row] += young * (agent.kind == "parasitoid")
