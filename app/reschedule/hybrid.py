"""The default method: annealing and CP-SAT side by side, one thread to a core."""

from concurrent.futures import ThreadPoolExecutor

from app.railway.budget import Budget
from app.reschedule.exact import solve_whole
from app.reschedule.incumbent import Incumbent
from app.reschedule.search import Search


def solve_hybrid(incumbent: Incumbent, budget: Budget) -> None:
    with ThreadPoolExecutor(budget.threads) as pool:
        for done in [pool.submit(_work, incumbent, budget, number) for number in range(budget.threads)]:
            done.result()


def _work(incumbent: Incumbent, budget: Budget, number: int) -> None:
    search = Search(incumbent.tables, budget.seed * 1000 + number)
    search.load(incumbent.best.solution, incumbent.deadlines)
    hot = 0.1 * search.cost / max(1, search.costly_trains)
    part = budget.part(budget.remaining * (0.9 if number else 0.05))
    while part.remaining and not incumbent.finished:
        search.anneal(hot * 0.01 ** (part.elapsed / part.seconds), 50_000)
        incumbent.offer(search.best, search.best_cost)
    if not number and not incumbent.finished:
        solve_whole(incumbent, budget.part(budget.remaining, 1))
