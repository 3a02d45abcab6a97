//! Results over the completed data sets, pooled by Rubin's rules.

use citygrowth_estimate::Named;
use indexmap::IndexMap;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::curve::Grid;
use crate::equality::Contrast;
use crate::regression::Regression;
use crate::{Curve, EqualityTest, Estimates};

/// One quantity over the completed data sets.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pool {
    sets: f64,
    pub mean: f64,
    scatter: f64,
    within: f64,
}

impl Pool {
    pub fn add(&mut self, estimate: f64, variance: f64) {
        self.sets += 1.0;
        let gap = estimate - self.mean;
        self.mean += gap / self.sets;
        self.scatter += gap * (estimate - self.mean);
        self.within += (variance - self.within) / self.sets;
    }

    pub fn between(&self) -> f64 {
        (1.0 + 1.0 / self.sets) * self.scatter / (self.sets - 1.0).max(1.0)
    }

    pub fn std_error(&self) -> f64 {
        (self.within + self.between()).sqrt()
    }
}

pub(crate) fn each(pools: &IndexMap<String, Pool>, read: impl Fn(&Pool) -> f64) -> Named {
    pools.iter().map(|(name, pool)| (name.clone(), read(pool))).collect()
}

#[derive(Default)]
pub(crate) struct PooledEstimates {
    pub coefficients: IndexMap<String, Pool>,
    pub first_stage_f: IndexMap<String, Pool>,
    residual_variance: Pool,
}

impl PooledEstimates {
    pub fn add(&mut self, regression: &Regression) {
        for (j, name) in regression.names.iter().enumerate() {
            let pool = self.coefficients.entry(name.clone()).or_default();
            pool.add(regression.coefficients[(j, 0)], regression.covariance[(j, j)]);
        }
        for (name, strength) in &regression.first_stage_f {
            self.first_stage_f.entry(name.clone()).or_default().add(*strength, 0.0);
        }
        self.residual_variance.add(regression.residual_variance, 0.0);
    }

    pub fn finish(&self, n: usize) -> Estimates {
        Estimates {
            n,
            coefficients: each(&self.coefficients, |pool| pool.mean),
            std_errors: each(&self.coefficients, Pool::std_error),
            residual_variance: self.residual_variance.mean,
            first_stage_f: each(&self.first_stage_f, |pool| pool.mean),
        }
    }
}

pub(crate) struct PooledCurve {
    pub group: Option<String>,
    pub grid: Grid,
    pub log_roughness: Pool,
    pub points: Vec<Pool>,
}

impl PooledCurve {
    pub fn finish(&self) -> Curve {
        let reach = Normal::standard().inverse_cdf(0.975);
        let [lo95, estimate, hi95] =
            [-reach, 0.0, reach].map(|errors| self.points.iter().map(|at| at.mean + errors * at.std_error()).collect());
        let (group, x) = (self.group.clone(), self.grid.x.clone());
        Curve { group, roughness: self.log_roughness.mean.exp(), x, estimate, lo95, hi95 }
    }
}

pub(crate) struct PooledTest<'a> {
    pub groups: Vec<String>,
    pub contrast: Contrast<'a>,
    pub figures: [Pool; 3],
}

impl PooledTest<'_> {
    /// `None` if the groups do not interleave or have no errors.
    pub fn finish(&self) -> Option<EqualityTest> {
        let [within, pooled, statistic] = self.figures;
        let (z, pi) = (statistic.mean / statistic.std_error(), self.contrast.pi);
        let (groups, n, s2_within, s2_pooled) = (self.groups.clone(), self.contrast.len(), within.mean, pooled.mean);
        (pi > 1e-9 && z.is_finite()).then(|| EqualityTest {
            groups,
            n,
            s2_within,
            s2_pooled,
            pi,
            z,
            p: Normal::standard().sf(z),
        })
    }
}
