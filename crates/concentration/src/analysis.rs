//! Fits a model to each completed data set, and pools the results by Rubin's rules. Complete data are one such set.

use citygrowth_estimate::{Data, Named};
use faer::MatRef;
use indexmap::IndexMap;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::augmentation::impute;
use crate::curve::Grid;
use crate::equality::Contrast;
use crate::regression::Regression;
use crate::results::FORMAT_VERSION;
use crate::sample::Sample;
use crate::{Curve, EqualityTest, Estimates, Fit, Imputation, Imputed, Result, Specification, differencing_weights};

const WEAK_INSTRUMENTS: f64 = 10.0;

/// Fits a model to at most 200,000 rows and 300 columns.
pub fn fit(data: &Data, specification: &Specification) -> Result<Fit> {
    specification.check()?;
    let weights = differencing_weights(specification.order)?;
    let sample = Sample::select(data, specification, specification.imputation.is_some())?;
    let mut analysis = Analysis::new(&sample, specification, &weights);
    let Some(settings) = specification.imputation.filter(|_| sample.values.has_nan()) else {
        analysis.add(sample.values.as_ref())?;
        let mut fit = analysis.finish();
        fit.notes.extend(specification.imputation.map(|_| "the rows used have no gaps, so nothing is imputed".into()));
        return Ok(fit);
    };

    let convergence = impute(&sample, settings, |completed| analysis.add(completed))?;
    let (mut fit, Imputation { sets, iterations, seed }) = (analysis.finish(), settings);
    let doubtful = convergence.iter().filter(|(_, moment)| moment.is_doubtful(convergence.len(), sets));
    let doubtful = doubtful.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ");
    if !doubtful.is_empty() {
        fit.notes.push(format!("the imputation may not have converged, by {doubtful}. Raise the iterations"));
    }
    let listwise = self::fit(data, &Specification { imputation: None, group: None, ..specification.clone() });
    fit.notes.extend(listwise.as_ref().err().map(|error| format!("the complete rows alone allow no fit: {error}")));
    fit.imputation = Some(Imputed {
        sets,
        iterations,
        seed,
        incomplete_rows: (0..sample.len()).filter(|&row| !sample.is_complete(row)).count(),
        missing_information: each(&analysis.coefficients, |pool| pool.between() / pool.std_error().powi(2)),
        listwise: listwise.ok().map(|listwise| listwise.estimates),
        convergence,
    });
    Ok(fit)
}

/// One quantity over the completed data sets.
#[derive(Clone, Copy, Default)]
struct Pool {
    sets: f64,
    mean: f64,
    scatter: f64,
    within: f64,
}

impl Pool {
    fn add(&mut self, estimate: f64, variance: f64) {
        self.sets += 1.0;
        let gap = estimate - self.mean;
        self.mean += gap / self.sets;
        self.scatter += gap * (estimate - self.mean);
        self.within += (variance - self.within) / self.sets;
    }

    fn between(&self) -> f64 {
        (1.0 + 1.0 / self.sets) * self.scatter / (self.sets - 1.0).max(1.0)
    }

    fn std_error(&self) -> f64 {
        (self.within + self.between()).sqrt()
    }
}

fn each(pools: &IndexMap<String, Pool>, read: impl Fn(&Pool) -> f64) -> Named {
    pools.iter().map(|(name, pool)| (name.clone(), read(pool))).collect()
}

struct PooledCurve {
    group: Option<String>,
    grid: Grid,
    log_roughness: Pool,
    points: Vec<Pool>,
}

impl PooledCurve {
    fn finish(&self) -> Curve {
        let reach = Normal::standard().inverse_cdf(0.975);
        let [lo95, estimate, hi95] =
            [-reach, 0.0, reach].map(|errors| self.points.iter().map(|at| at.mean + errors * at.std_error()).collect());
        let (group, x) = (self.group.clone(), self.grid.x.clone());
        Curve { group, roughness: self.log_roughness.mean.exp(), x, estimate, lo95, hi95 }
    }
}

struct PooledTest<'a> {
    groups: Vec<String>,
    contrast: Contrast<'a>,
    figures: [Pool; 3],
}

impl PooledTest<'_> {
    /// `None` if the groups do not interleave or have no errors.
    fn finish(&self) -> Option<EqualityTest> {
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

struct Analysis<'a> {
    sample: &'a Sample,
    specification: &'a Specification,
    weights: &'a [f64],
    coefficients: IndexMap<String, Pool>,
    first_stage_f: IndexMap<String, Pool>,
    residual_variance: Pool,
    curves: Vec<PooledCurve>,
    /// Of all groups, then of each pair.
    tests: Vec<PooledTest<'a>>,
}

impl<'a> Analysis<'a> {
    /// Curves and tests use the rows whose response is observed: an imputed one only echoes the imputation model.
    fn new(sample: &'a Sample, specification: &'a Specification, weights: &'a [f64]) -> Self {
        let groups: Vec<(&String, Vec<usize>)> =
            sample.groups.iter().map(|(name, rows)| (name, sample.answered(rows.iter().copied()))).collect();
        let curve = |group: Option<&String>, rows: &[usize]| {
            let grid = Grid::new(&sample.smooth, rows);
            let points = vec![Pool::default(); grid.x.len()];
            PooledCurve { group: group.cloned(), grid, log_roughness: Pool::default(), points }
        };
        let overall = specification.smooth.as_ref().map(|_| curve(None, &sample.answered(0..sample.len())));
        let test = |members: Vec<usize>| PooledTest {
            groups: members.iter().map(|&member| groups[member].0.clone()).collect(),
            contrast: Contrast::new(&Vec::from_iter(members.iter().map(|&member| &groups[member].1[..])), weights),
            figures: Default::default(),
        };
        let count = groups.len();
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| vec![a, b]));
        Self {
            sample,
            specification,
            weights,
            coefficients: IndexMap::new(),
            first_stage_f: IndexMap::new(),
            residual_variance: Pool::default(),
            curves: overall.into_iter().chain(groups.iter().map(|(name, rows)| curve(Some(name), rows))).collect(),
            tests: (count > 2).then(|| (0..count).collect()).into_iter().chain(pairs).map(test).collect(),
        }
    }

    fn add(&mut self, completed: MatRef<f64>) -> Result<()> {
        let regression = Regression::solve(self.sample, completed, self.specification, self.weights)?;
        for (j, name) in regression.names.iter().enumerate() {
            let pool = self.coefficients.entry(name.clone()).or_default();
            pool.add(regression.coefficients[(j, 0)], regression.covariance[(j, j)]);
        }
        for (name, strength) in &regression.first_stage_f {
            self.first_stage_f.entry(name.clone()).or_default().add(*strength, 0.0);
        }
        self.residual_variance.add(regression.residual_variance, 0.0);
        for curve in &mut self.curves {
            let posterior = curve.grid.posterior(&regression, self.specification.roughness);
            curve.log_roughness.add(posterior.roughness.ln(), 0.0);
            for (at, point) in curve.points.iter_mut().enumerate() {
                point.add(posterior.means[at], posterior.variances[at]);
            }
        }
        for test in &mut self.tests {
            let figures = test.contrast.compare(&regression.remainder);
            test.figures.iter_mut().zip(figures).for_each(|(pool, figure)| pool.add(figure, 1.0));
        }
        Ok(())
    }

    fn finish(&self) -> Fit {
        let Specification { formula, smooth, order, group, endogenous, instruments, .. } = self.specification.clone();
        Fit {
            format_version: FORMAT_VERSION,
            formula: formula.to_string(),
            order: smooth.as_ref().map(|_| order),
            smooth,
            group,
            endogenous,
            instruments,
            estimates: Estimates {
                n: self.sample.len(),
                coefficients: each(&self.coefficients, |pool| pool.mean),
                std_errors: each(&self.coefficients, Pool::std_error),
                residual_variance: self.residual_variance.mean,
                first_stage_f: each(&self.first_stage_f, |pool| pool.mean),
            },
            equality_test: self.tests.first().and_then(PooledTest::finish),
            pairwise_tests: self.tests.iter().skip(1).filter_map(PooledTest::finish).collect(),
            notes: self.notes(),
            dropped: self.sample.dropped.clone(),
            imputation: None,
            curves: self.curves.iter().map(PooledCurve::finish).collect(),
        }
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let tied = self.sample.smooth.windows(2).filter(|pair| pair[0] == pair[1]).count();
        if let Some(name) = self.specification.smooth.as_ref().filter(|_| 10 * tied > self.sample.len()) {
            notes.push(format!(
                "{tied} rows repeat a value of `{name}`, so the results depend on the order of the rows"
            ));
        }
        for (name, pool) in self.first_stage_f.iter().filter(|(_, pool)| pool.mean < WEAK_INSTRUMENTS) {
            notes.push(format!(
                "the instruments are weak for `{name}` (F = {:.1}), so the errors are unreliable",
                pool.mean
            ));
        }
        for test in self.tests.iter().filter(|test| test.finish().is_none()) {
            notes.push(format!("{} are not tested: they do not overlap, or fit exactly", test.groups.join(" and ")));
        }
        for test in self.tests.iter().filter_map(PooledTest::finish).filter(|test| test.z < -3.0) {
            notes.push(format!(
                "z is {:.1} for {}, too low for chance: an outlier or a steep curve upsets the test. Try a lower order",
                test.z,
                test.groups.join(" and ")
            ));
        }
        notes
    }
}
