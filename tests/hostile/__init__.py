"""Models on which a rule for forgiving small misses goes wrong, by forgiving too much or too little.

A family takes a random generator and a rough number of rows, and returns the problem and its `Truth`. No
truth comes from surfacelp: it is a closed form, or HiGHS's checked optimum of a well-scaled twin.
"""

from functools import partial

from drawing import by_name, draw_from
from hostile import curves, edges, energy, far, fits, money, names
from plain.truth import Truth, error, is_right

__all__ = ["FAMILIES", "Truth", "draw", "error", "is_right"]

FAMILIES = by_name(
    far.average_reward_with_huge_bounds, far.power_flow_with_huge_bounds, far.congested_grid_with_huge_bounds,
    money.bond_budget_in_32nds, money.dinar_payments, money.prices_per_gib, money.compute_budget_per_flop,
    money.thin_arbitrage, money.unbounded_price_per_byte,
    curves.convex_curve_through_a_hump, curves.move_with_limited_acceleration,
    energy.solar_profile_from_a_sine, energy.energy_model_with_crumbs, energy.leaky_store,
    fits.cubic_on_decimal_dates, fits.quadratic_on_a_short_span, fits.quarterly_trend, fits.surface_on_gps,
    fits.roundness_on_a_site_grid,
    fits.dual_of_the_cubic, fits.dual_of_the_quadratic, fits.dual_of_the_quarterly_trend,
    fits.dual_of_the_surface, fits.dual_of_the_roundness,
    names.names_that_look_like_terms,
    edges.miss_spread_over_a_chain, edges.steep_limit_that_is_real, edges.small_gain_around_a_ring,
    edges.misses_within_each_allowance, edges.accidents_inside_a_larger_model,
)  # fmt: skip
draw = partial(draw_from, FAMILIES)
