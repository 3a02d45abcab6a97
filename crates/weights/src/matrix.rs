/// A square matrix with a zero diagonal, stored by rows.
///
/// The row of an island, a point with no neighbour, is all zero, so its spatial lag is zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    /// Each row's columns in rising order, and their weights.
    pub(crate) rows: Vec<(Vec<u32>, Vec<f64>)>,
}

impl Weights {
    /// The number of points.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// One point's neighbours and their weights.
    pub fn row(&self, from: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (columns, weights) = &self.rows[from];
        columns.iter().zip(weights).map(|(&to, &weight)| (to as usize, weight))
    }

    /// One entry.
    pub fn weight(&self, from: usize, to: usize) -> f64 {
        let (columns, weights) = &self.rows[from];
        columns.binary_search(&(to as u32)).map_or(0.0, |place| weights[place])
    }

    /// The points that have no neighbour.
    pub fn islands(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.len()).filter(|&point| self.rows[point].0.is_empty())
    }

    /// The weighted mean of `values` among each point's neighbours.
    pub fn lag(&self, values: &[f64]) -> Vec<f64> {
        (0..self.len()).map(|from| self.row(from).map(|(to, weight)| weight * values[to]).sum()).collect()
    }
}
