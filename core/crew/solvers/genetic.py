"""A hybrid genetic algorithm. An individual is a set of pairings, and each pairing is a gene."""

from typing import NamedTuple

import numpy as np

from routescope.core.crew.solvers.covering import GAP, Column, CoveringProblem, Solution
from routescope.core.crew.solvers.greedy import complete, fits
from routescope.core.crew.solvers.local_search import LocalSearch
from routescope.core.planning.deadline import check_time

POPULATION = 20
PATIENCE = 400  # children in a row without a better plan
_FIRST_MUTATION, _LAST_MUTATION = 0.02, 0.3  # the chance that a child loses a gene
_HALF_RISEN = 200  # children


class Individual(NamedTuple):
    value: float
    genes: Solution


def evolve(covering: CoveringProblem, rng: np.random.Generator) -> None:
    population = _first_population(covering, rng)
    covering.monitor.stage = "Breeding plans"
    born = barren = 0
    while barren < PATIENCE:
        check_time(covering.monitor)
        mutation = _FIRST_MUTATION + (_LAST_MUTATION - _FIRST_MUTATION) * born / (born + _HALF_RISEN)
        genes = _crossed(*_roulette(population, rng), rng)
        child = _repaired(covering, [gene for gene in genes if rng.random() >= mutation], rng)
        value = covering.value_of(child)
        worst = max(range(len(population)), key=lambda index: population[index].value)
        if value < population[worst].value and all(abs(value - each.value) > GAP for each in population):
            population[worst] = Individual(value, child)
        born += 1
        barren = 0 if covering.offer(child) else barren + 1


def _first_population(covering: CoveringProblem, rng: np.random.Generator) -> list[Individual]:
    crews, search = covering.problem.crews, LocalSearch(covering, rng)
    population = []
    for number in range(1, POPULATION + 1):
        covering.monitor.stage = f"Making first plan {number} of {POPULATION}"
        genes = complete(covering, (), rng)
        covering.offer(genes)
        for _ in range(crews.rounds):
            genes = search.improve(genes, crews.freed)
        population.append(Individual(covering.value_of(genes), genes))
    return population


def _roulette(population: list[Individual], rng: np.random.Generator) -> tuple[Solution, Solution]:
    """Two parents, each with a chance in proportion to how far it is ahead of the worst."""
    values = np.array([each.value for each in population])
    fitness = values.max() - values + np.ptp(values) / len(values) + GAP
    mother, father = rng.choice(len(values), 2, replace=False, p=fitness / fitness.sum())
    return population[mother].genes, population[father].genes


def _crossed(mother: Solution, father: Solution, rng: np.random.Generator) -> list[Column]:
    """Uniform crossover: genes of both parents pass on, and genes of one do so at the toss of a coin."""
    shared = [gene for gene in mother if gene in father]
    others = [gene for gene in (*mother, *father) if gene not in shared and rng.random() < 0.5]
    return shared + [others[index] for index in rng.permutation(len(others))]


def _repaired(covering: CoveringProblem, genes: list[Column], rng: np.random.Generator) -> Solution:
    """Drop the genes that clash with earlier ones, and cover the rest greedily."""
    kept, crewed, hours = [], set[int](), covering.hours_of(())
    for gene in genes:
        if len(crewed.intersection(gene.legs)) <= covering.deadheads and fits(covering, gene, hours):
            kept.append(gene)
            crewed.update(gene.legs)
            hours[gene.base] += gene.hours
    return complete(covering, tuple(kept), rng)
