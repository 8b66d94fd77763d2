import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from macad.life.rates import renewal_rates, stepwise_uptime
from macad.life.weibull_life import WeibullLife
from macad.risk.zones import Criterion, Zone
from macad.statistics.belief import Belief
from macad.statistics.weibull import Weibull

lives = st.builds(Weibull, st.floats(0.5, 6), st.just(1000.0), st.sampled_from([0.0, 200.0]))


def failure_rate(life, interval, renewed=1.0):
    return WeibullLife.certain(life, renewed).failure_rate(interval)


@given(lives, st.floats(700, 5000))
def test_elff_agrees_with_a_simulated_renewal_process(life, interval):
    service_life, rng = 100_000 * interval, np.random.default_rng(0)
    ages = life.t0 + life.scale * rng.weibull(life.shape, 700_000)
    clock = np.cumsum(np.minimum(ages, interval))
    assert clock[-1] > service_life
    failures = ((ages < interval) & (clock < service_life)).sum()
    expected = service_life * failure_rate(life, interval)
    assert failures == approx(expected, abs=6 * np.sqrt(expected))


@given(lives, st.floats(300, 20_000))
def test_the_closed_form_and_the_curves_agree_with_quadrature(life, interval):
    peer = stats.weibull_min(life.shape, life.t0, life.scale)
    uptime = integrate.quad(peer.sf, 0, interval, points=[life.t0])[0]
    assert failure_rate(life, interval) == approx(peer.cdf(interval) / uptime, rel=1e-6)
    ages = np.geomspace(interval / 1000, interval, 400)
    failures, jobs = renewal_rates(life.hazards(ages)[None], stepwise_uptime(ages))
    assert failures[0, -1] == approx(peer.cdf(interval) / uptime, rel=2e-3)
    assert jobs[0, -1] == approx(peer.sf(interval) / uptime, rel=2e-3)


def test_failures_that_are_only_mended_follow_the_power_law():
    assert failure_rate(Weibull(2.5, 1000), 4000, renewed=0) == approx(4**2.5 / 4000, rel=1e-6)


@pytest.mark.parametrize("failures", [1, 3, 30])
def test_the_bound_on_a_constant_rate_is_the_chi_squared_one(failures):
    belief = Belief(np.ones(1), np.log([50_000.0]), np.ones(1), failures)
    expected = stats.chi2.ppf(0.95, 2 * failures) / (2 * 50_000)
    assert WeibullLife(None, belief).failure_rate_bound(3000, 0.95) == approx(expected, rel=0.03)


def test_each_criterion_belongs_to_the_zone_below_it():
    zones = [Criterion("any", 1.0, 0.01).zone(index) for index in (0.01, 0.011, 1.0, 1.01)]
    assert zones == [Zone.ACCEPTABLE, Zone.UNDESIRABLE, Zone.UNDESIRABLE, Zone.UNACCEPTABLE]
