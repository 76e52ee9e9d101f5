"""Names the rules that can leave a shop without a schedule, and takes them out."""

from collections.abc import Iterable

import attrs
import numpy as np

from noidle_core.basics.arguments import TEXT, check, several
from noidle_core.basics.errors import InputError, unknown_name
from noidle_core.schema.instance import SHOP, Instance, evolve
from noidle_core.schema.rules.campaigns import Campaigns
from noidle_core.schema.rules.dates import Dates
from noidle_core.schema.rules.part import NEVER
from noidle_core.schema.rules.pins import Pins
from noidle_core.schema.rules.plant import FACT
from noidle_core.schema.rules.waits import Waits

PERMUTATION = "permutation"  # as the name of a rule, which only a replanning gives up

Rule = tuple[str, int]  # its kind, and its machine, job, operation, campaign, link or pin by number


def named_rules(shop: Instance) -> dict[str, Rule]:
    """The busiest machines come first, as they are the easiest to keep running."""
    busiest = np.argsort(-shop.loads, kind="stable")
    rules = {
        f"no-idle:{shop.machines[each]}": ("no-idle", each)
        for each in busiest[shop.no_idle_mask[busiest]].tolist()
    }
    if shop.is_plain:
        return rules

    def step(index: int) -> str:
        return f"{shop.operation(index).job}:{shop.operation(index).step}"

    plant = shop.plant
    rules |= {
        f"campaign:{step(members[0])}": ("campaign", each)
        for each, members in enumerate(plant.campaigns.operations)
    }
    rules |= {
        f"wait:{step(each)}": ("wait", each) for each in np.flatnonzero(plant.waits.most != NEVER).tolist()
    }
    links, jobs = plant.links, shop.job_names
    rules |= {
        f"link:{jobs[links.befores[each]]}:{jobs[links.afters[each]]}": ("link", each)
        for each in np.flatnonzero(links.most != NEVER).tolist()
    }
    rules |= {
        f"pin:{step(index)}": ("pin", each) for each, index in enumerate(plant.pins.operations.tolist())
    }
    return rules | {
        f"deadline:{shop.job_names[each]}": ("deadline", each) for each in plant.deadlines.given.tolist()
    }


def relax(shop: Instance, rules: Iterable[str]) -> Instance:
    """The shop without these rules, named as in a diagnosis.

    They are no-idle:MACHINE, deadline:JOB, wait:JOB:STEP for the longest wait after an operation,
    campaign:JOB:STEP for the campaign that an operation opens, link:JOB:JOB for a link's longest wait, and
    pin:JOB:STEP. A name cut short at a colon stands for all that fit.
    A job without a due date keeps its deadline as one, so that it is still known to be urgent.
    """
    check(SHOP, shop=shop)
    check(several("a list of rules' names"), rules=rules)
    known, chosen = named_rules(shop), []
    for name in rules:
        check(TEXT, **{"each of rules": name})
        fitting = (
            [known[name]]
            if name in known
            else [rule for each, rule in known.items() if each.startswith(f"{name}:")]
        )
        if not fitting:
            raise InputError(unknown_name("rule", name, known))
        chosen += fitting
    return without_rules(_with_dues_for(shop, chosen), chosen)


def with_given_up(shop: Instance, names: Iterable[str]) -> Instance:
    """A shop under way keeps the rules that a replanning has given up, and notes their names."""
    known, names = named_rules(shop), tuple(names)
    shop = _with_dues_for(shop, [known[name] for name in names if name in known])
    return evolve(shop, plant=attrs.evolve(shop.plant, facts=attrs.evolve(shop.plant.facts, relaxed=names)))


def in_force(shop: Instance) -> Instance:
    """Without the rules that it notes as given up."""
    if FACT not in shop.rules or not (names := shop.plant.facts.relaxed):
        return shop
    known = named_rules(shop)
    shop = without_rules(shop, [known[name] for name in names if name in known])
    return evolve(shop, plant=attrs.evolve(shop.plant, permutation=False)) if PERMUTATION in names else shop


def _with_dues_for(shop: Instance, chosen: list[Rule]) -> Instance:
    if undated := [job for kind, job in chosen if kind == "deadline" and shop.plant.dues.ticks[job] == NEVER]:
        dues = shop.plant.dues.ticks.copy()
        dues[undated] = shop.plant.deadlines.ticks[undated]
        shop = evolve(shop, plant=attrs.evolve(shop.plant, dues=Dates(dues)))
    return shop


def without_rules(shop: Instance, rules: Iterable[Rule]) -> Instance:
    gone: dict[str, set[int]] = {
        kind: set() for kind in ("no-idle", "deadline", "wait", "campaign", "link", "pin")
    }
    for kind, number in rules:
        gone[kind].add(number)
    no_idle = [
        shop.machines[each]
        for each in np.flatnonzero(shop.no_idle_mask).tolist()
        if each not in gone["no-idle"]
    ]
    if shop.is_plain:
        return shop.replace(no_idle=no_idle)
    plant = shop.plant
    deadlines, most = plant.deadlines.ticks.copy(), plant.waits.most.copy()
    deadlines[list(gone["deadline"])], most[list(gone["wait"])] = NEVER, NEVER
    kept = [each for each in range(len(plant.campaigns.operations)) if each not in gone["campaign"]]
    campaigns = Campaigns(
        tuple(plant.campaigns.operations[each] for each in kept),
        tuple(plant.campaigns.machines[each] for each in kept),
    )
    longest = plant.links.most.copy()
    longest[list(gone["link"])] = NEVER
    pins = (np.delete(column, list(gone["pin"])) for column in attrs.astuple(plant.pins, recurse=False))
    relaxed = attrs.evolve(
        plant,
        deadlines=Dates(deadlines),
        waits=Waits(plant.waits.least, most),
        campaigns=campaigns,
        links=attrs.evolve(plant.links, most=longest),
        pins=Pins(*pins),
    )
    return evolve(shop, no_idle=no_idle, plant=relaxed)
