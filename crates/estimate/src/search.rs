//! Maximizes functions of one variable.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::BrentOpt;

struct Negated<'a>(&'a dyn Fn(f64) -> f64);

impl CostFunction for Negated<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, at: &f64) -> Result<f64, argmin::core::Error> {
        // Brent's parabolas need finite values, even where the function has none.
        Ok((-self.0(*at)).min(1e100))
    }
}

/// The place and height of a peak between two ends, by Brent's method.
pub(crate) fn maximize(from: f64, to: f64, function: &dyn Fn(f64) -> f64) -> (f64, f64) {
    let solver = BrentOpt::new(from, to).set_tolerance(1e-8, 1e-8);
    let search = Executor::new(Negated(function), solver).configure(|state| state.max_iters(200)).timer(false).run();
    let found = search.ok().and_then(|search| Some((*search.state.get_best_param()?, -search.state.get_best_cost())));
    found.unwrap_or((from, f64::NEG_INFINITY))
}
