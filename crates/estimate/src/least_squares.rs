//! Ordinary least squares by QR, the search for collinear columns, and small matrix helpers.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, MatRef, Side};

/// A column is collinear when earlier ones leave less than this share of its length, as in R.
const COLLINEAR: f64 = 1e-7;

pub(crate) struct LeastSquares {
    /// One column.
    pub coefficients: Mat<f64>,
    /// (X'X)⁻¹.
    pub unscaled_covariance: Mat<f64>,
    /// One column.
    pub residuals: Mat<f64>,
    pub rss: f64,
}

impl LeastSquares {
    /// `x` must have full rank, and no more columns than rows.
    pub fn solve(x: MatRef<f64>, y: MatRef<f64>) -> Self {
        let columns = x.ncols();
        let r = triangle(side_by_side(x, y).as_ref());
        let inverse = invert_upper(r.submatrix(0, 0, columns, columns));
        let coefficients = &inverse * r.submatrix(0, columns, columns, 1);
        let residuals = y - x * &coefficients;
        Self {
            unscaled_covariance: &inverse * inverse.transpose(),
            rss: residuals.squared_norm_l2(),
            coefficients,
            residuals,
        }
    }
}

pub(crate) fn side_by_side(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let split = left.ncols();
    Mat::from_fn(left.nrows(), split + right.ncols(), |row, column| {
        if column < split { left[(row, column)] } else { right[(row, column - split)] }
    })
}

pub(crate) fn keep_columns(matrix: MatRef<f64>, kept: &[usize]) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), kept.len(), |row, column| matrix[(row, kept[column])])
}

/// The R of a QR decomposition, padded to a square.
pub(crate) fn triangle(matrix: MatRef<f64>) -> Mat<f64> {
    let decomposed = matrix.qr();
    let r = decomposed.thin_R();
    Mat::from_fn(
        matrix.ncols(),
        matrix.ncols(),
        |row, column| if row <= column && row < r.nrows() { r[(row, column)] } else { 0.0 },
    )
}

pub(crate) fn invert_upper(upper: MatRef<f64>) -> Mat<f64> {
    let mut inverse = Mat::identity(upper.nrows(), upper.nrows());
    upper.solve_upper_triangular_in_place(&mut inverse);
    inverse
}

/// A column that earlier ones determine; it is zero if `on` is empty.
pub(crate) struct Dependence {
    pub column: usize,
    pub on: Vec<usize>,
}

/// `original` is the matrix before any demeaning, whose lengths say what counts as zero.
pub(crate) fn dependent_columns(matrix: MatRef<f64>, original: MatRef<f64>) -> Vec<Dependence> {
    let lengths: Vec<f64> = matrix.col_iter().map(|column| column.norm_l2()).collect();
    let (zero, mut kept): (Vec<usize>, Vec<usize>) =
        (0..matrix.ncols()).partition(|&column| lengths[column] <= 1e-12 * original.col(column).norm_l2());
    let mut dependent: Vec<Dependence> = zero.into_iter().map(|column| Dependence { column, on: Vec::new() }).collect();
    // R has the same cross-products as the tall matrix, so columns can be removed from it cheaply.
    let mut r = triangle(keep_columns(matrix, &kept).as_ref());
    while let Some(place) = (0..kept.len()).find(|&place| r[(place, place)].abs() <= COLLINEAR * lengths[kept[place]]) {
        let multiples = invert_upper(r.submatrix(0, 0, place, place)) * r.submatrix(0, place, place, 1);
        let matters =
            |earlier: &usize| multiples[(*earlier, 0)].abs() * lengths[kept[*earlier]] > 1e-6 * lengths[kept[place]];
        let on = (0..place).filter(matters).map(|earlier| kept[earlier]).collect();
        let others: Vec<usize> = (0..kept.len()).filter(|&other| other != place).collect();
        r = triangle(keep_columns(r.as_ref(), &others).as_ref());
        dependent.push(Dependence { column: kept.remove(place), on });
    }
    dependent.sort_by_key(|found| found.column);
    dependent
}

/// The columns of `matrix` that are not dependent.
pub(crate) fn independent_columns(matrix: MatRef<f64>, original: MatRef<f64>) -> Vec<usize> {
    let dependent = dependent_columns(matrix, original);
    (0..matrix.ncols()).filter(|&column| dependent.iter().all(|found| found.column != column)).collect()
}

/// The inverse of a symmetric matrix, if it is positive definite.
pub(crate) fn invert_positive(matrix: MatRef<f64>) -> Option<Mat<f64>> {
    Some(matrix.llt(Side::Lower).ok()?.inverse()).filter(|inverse| inverse.is_all_finite())
}

pub(crate) fn column_of(values: &[f64]) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, values.len(), 1)
}

/// Summed in four lanes, which the compiler may not do unasked.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += scale * value);
}
