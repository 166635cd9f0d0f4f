"""The result where no triggers keep the limits: what is within reach, and which services stand in the way."""

import numpy as np

from maintopt.problems.figures import carried_columns, out_of_time
from maintopt.problems.rejuvenation.formulation import optimise
from maintopt.problems.rejuvenation.limits import Limit
from maintopt.problems.rejuvenation.services import Services
from maintopt.problems.rejuvenation.story import title_of
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content, Highlight, Result, Scalar, Story, Table
from maintopt.wording import listing


def without_plan(services: Services, limits: list[Limit], bound: float, settings: Settings) -> Result:
    """Return the result of a search that proved there is no plan, or ran out of time without one."""
    content: Content = [(Column("name", "Service", style="text", detail=0), services.names)]
    if bound < np.inf:
        return out_of_time("rejuvenation", title_of(services), Table.of("Services", content))
    summary: dict[str, Scalar] = {}
    highlights, missed, lead, units = [], [], [], services.units
    for limit in limits:
        summary[f"best_{limit.key}"] = None
        if (trigger := optimise(services, limit.measure, [], settings).trigger) is None:
            continue
        figures = services.price(trigger)
        stated, best = limit.stated(services, figures)
        summary[f"best_{limit.key}"] = best
        remark = f"the limit is {limit.tell(units, stated)}"
        highlights.append(Highlight(f"Best {limit.noun} within reach", limit.tell(units, best), remark))
        used = figures.rate[limit.measure] * (services.replicas if limit.each is None else 1)
        if limit.each is None:
            unit = units.rate(units.costs if limit.key == "cost_rate" else units.times, told=False)
            content.append(
                (Column(f"best_{limit.key}", f"Least {limit.noun}, all replicas", unit, detail=0), used)
            )
        else:
            content.append(
                (Column("best_availability", "Best availability", style="percent", detail=0), 1 - used)
            )
        if (short := limit.missed_by(services, figures)).any():
            missed.append(limit.noun)
            ranked = [services.names[each] for each in np.argsort(-used, kind="stable") if short[each]]
            opening = (
                f"The largest shares of the {limit.noun} are those of"
                if limit.each is None
                else "It is out of reach for"
            )
            lead += [f"{opening} {listing(ranked if limit.each is not None else ranked[:3])}."] * (
                len(services) > 1
            )
    if (services.earliest > 0).any():
        lead.append("These figures keep max_concurrent, which rules out the shortest triggers.")
    nouns = [limit.noun for limit in limits]
    what = f"{listing(missed, joint='or')} limit" if missed else f"{listing(nouns)} limits together"
    story = Story(title_of(services), f"No schedule can keep the {what}.", lead, highlights)
    items = Table.of("Services at their best", carried_columns(services.records, services.rows, content))
    return Result("rejuvenation", "infeasible", summary, story, {"items": items})
