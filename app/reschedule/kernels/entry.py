"""The one compiled function that Python calls. Each further one would compile all the kernels over again."""

import numpy as np

from app.reschedule.kernels.annealing import anneal
from app.reschedule.kernels.board import Board
from app.reschedule.kernels.first_plan import construct, load_solution, store_solution
from app.reschedule.kernels.jit import entry
from app.reschedule.kernels.journal import commit
from app.reschedule.kernels.merging import merge
from app.reschedule.tables import NONE, Solution, Tables

CONSTRUCT, LOAD, ANNEAL, STORE, MERGE = range(5)


@entry
def run(
    task: int, p: Tables, b: Board, solution: Solution, seed: int, effort: int, temperature: float, best_cost: float
) -> float:
    np.random.seed(seed)
    if task == CONSTRUCT:
        failed = construct(p, b, effort)
        if failed == NONE:
            commit(b)
        return float(failed)
    if task == LOAD:
        load_solution(p, b, solution)
    elif task == MERGE:
        merge(p, b, solution, best_cost)
    elif task == STORE:
        store_solution(b, solution)
    else:
        return anneal(p, b, solution, best_cost, temperature, effort)
    return float(b.meters[0].cost)
