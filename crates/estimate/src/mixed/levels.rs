//! The levels of effects, and what follows from their variances.

use faer::{Mat, MatRef};

use crate::grouping::Grouping;
use crate::{Effects, Variances};

/// The lower and the upper level's variance over the residual's. Fixed effects have an infinite one.
pub(crate) type Ratios = [f64; 2];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Unit,
    Group,
    Middle,
    Top,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unit => "unit",
            Self::Group => "group",
            Self::Middle => "middle",
            Self::Top => "top",
        }
    }
}

#[derive(Default)]
pub(crate) struct Levels {
    /// At most two, the lower first.
    pub list: Vec<(Role, Grouping)>,
    /// The upper member that each lower one lies in; empty with fewer than two levels.
    pub parents: Vec<usize>,
    /// Whether the one level has fixed effects.
    pub are_fixed: bool,
}

/// The effects given the residuals. Variances are in units of σ².
pub(crate) struct Predicted {
    pub means: [Vec<f64>; 2],
    pub variances: [Vec<f64>; 2],
    /// Each lower member's effect plus its parent's.
    pub totals: Vec<f64>,
    /// The variance of that total, summed over rows.
    pub total_variance: f64,
}

impl Levels {
    pub fn lower(&self) -> Option<&Grouping> {
        self.list.first().map(|(_, members)| members)
    }

    pub fn upper(&self) -> Option<&Grouping> {
        self.list.get(1).map(|(_, members)| members)
    }

    /// The roles of the levels whose variances are estimated.
    pub fn random(&self) -> impl Iterator<Item = Role> + '_ {
        self.list.iter().filter(|_| !self.are_fixed).map(|(role, _)| *role)
    }

    /// `sums` are the filtered residuals' sums over each lower member.
    pub fn predict(&self, sums: &[f64], ratios: Ratios) -> Predicted {
        let sizes = self.lower().map_or(&[][..], |lower| &lower.sizes);
        let kept = |member: usize| 1.0 / (1.0 + sizes[member] as f64 * ratios[0]);
        let mut evidence = vec![(0.0, 0.0); self.upper().map_or(0, Grouping::len)];
        for (member, &parent) in self.parents.iter().enumerate() {
            evidence[parent].0 += kept(member) * sizes[member] as f64;
            evidence[parent].1 += kept(member) * sums[member];
        }
        let posterior = |&(rows, sum): &(f64, f64)| {
            let variance = ratios[1] / (1.0 + ratios[1] * rows);
            (variance * sum, variance)
        };
        let (means, variances) = evidence.iter().map(posterior).unzip();
        let mut predicted = Predicted {
            means: [Vec::new(), means],
            variances: [Vec::new(), variances],
            totals: Vec::new(),
            total_variance: 0.0,
        };
        for (member, &size) in sizes.iter().enumerate() {
            let of_parent = |values: &[f64]| self.parents.get(member).map_or(0.0, |&parent| values[parent]);
            let (shared, doubt) = (of_parent(&predicted.means[1]), of_parent(&predicted.variances[1]));
            let (size, own) = (size as f64, 1.0 - kept(member));
            let effect = own * (sums[member] / size - shared);
            predicted.means[0].push(effect);
            predicted.variances[0].push(own / size + own * own * doubt);
            predicted.totals.push(effect + shared);
            predicted.total_variance += own + size * (1.0 - own).powi(2) * doubt;
        }
        predicted
    }

    /// V⁻¹ times a matrix: each column less its predicted effects.
    pub fn solve(&self, matrix: MatRef<f64>, ratios: Ratios) -> Mat<f64> {
        let mut solved = matrix.to_owned();
        let Some(lower) = self.lower() else { return solved };
        let sums = lower.sums(matrix);
        for column in 0..matrix.ncols() {
            let totals = self.predict(sums.col_as_slice(column), ratios).totals;
            solved
                .col_as_slice_mut(column)
                .iter_mut()
                .zip(&lower.of_row)
                .for_each(|(cell, &member)| *cell -= totals[member]);
        }
        solved
    }

    /// V times a matrix.
    pub fn multiply(&self, matrix: MatRef<f64>, ratios: Ratios) -> Mat<f64> {
        self.list.iter().zip(ratios).fold(matrix.to_owned(), |product, ((_, members), ratio)| {
            let sums = members.sums(matrix);
            Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, column| {
                product[(row, column)] + ratio * sums[(members.of_row[row], column)]
            })
        })
    }

    pub fn variances(&self, residual: f64, of_level: impl Fn(usize) -> Option<f64>) -> Variances {
        let of = |role: Role| of_level(self.random().position(|known| known == role)?);
        Variances {
            unit: of(Role::Unit),
            group: of(Role::Group),
            middle: of(Role::Middle),
            top: of(Role::Top),
            residual,
        }
    }

    /// Names a value for each level and member; `None` without random effects.
    pub fn effects(&self, value: impl Fn(usize, usize) -> f64) -> Option<Effects> {
        let of = |role: Role| {
            let level = self.random().position(|known| known == role)?;
            Some(self.list[level].1.named(|member| value(level, member)))
        };
        self.random().next()?;
        Some(Effects { unit: of(Role::Unit), group: of(Role::Group), middle: of(Role::Middle), top: of(Role::Top) })
    }
}
