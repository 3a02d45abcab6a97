//! Reads a layer at the cells being worked on.

use crate::cell_size::CellSizes;
use crate::gdal_io::crs::Transform;
use crate::gdal_io::raster::Raster;
use crate::gdal_io::raster_reader::RasterReader;
use crate::grid::{Grid, Span, cells};
use crate::resample::{Resampler, Sampled};
use crate::slope::slopes;
use crate::{Error, Result};

/// Land beyond this multiple of a cell's own area means that the unit is wrong.
const MOST_LAND_PER_AREA: f64 = 5.0;

/// A grid, and how it falls on another.
pub(super) struct Placed {
    pub raster: Raster,
    pub resampler: Resampler,
    pub quantity: Quantity,
}

/// What is taken from each of a grid's own cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Value,
    Slope,
    /// The value, checked to be km² of land.
    LandArea,
    /// That land as a share of the cell.
    LandShare,
}

impl Placed {
    pub fn on(grid: &Grid, raster: Raster) -> Self {
        Self { resampler: Resampler::new(grid, &raster.grid), raster, quantity: Quantity::Value }
    }
}

/// One thread's handle on a [`Placed`] grid.
pub(super) struct Sampler<'a> {
    placed: &'a Placed,
    reader: RasterReader<'a>,
    transform: Option<Transform>,
    sizes: CellSizes<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(placed: &'a Placed) -> Result<Self> {
        let (reader, sizes) = (RasterReader::new(&placed.raster)?, CellSizes::new(&placed.raster.grid)?);
        Ok(Self { placed, reader, transform: placed.resampler.transform()?, sizes })
    }

    pub fn sample(&self, spans: &[Span]) -> Result<Sampled<f64>> {
        self.placed.resampler.sample(spans, self.transform.as_ref(), |source| match self.placed.quantity {
            Quantity::Value => self.reader.read(source, |value| value),
            Quantity::Slope => slopes(&self.reader, &self.sizes, source),
            Quantity::LandArea | Quantity::LandShare => self.land(source),
        })
    }

    fn land(&self, spans: &[Span]) -> Result<Vec<f64>> {
        let raster = &self.placed.raster;
        let mut land = read_amounts(&self.reader, spans)?;
        let whole = self.sizes.areas(spans);
        // A grid of ones is a common way to count cells, so only gross excess is refused.
        let too_much = |(land, whole): (&f64, &f64)| *land > MOST_LAND_PER_AREA * whole && *land > 50.0;
        if let Some((index, (row, col))) =
            land.iter().zip(&whole).position(too_much).and_then(|index| cells(spans).enumerate().nth(index))
        {
            let (cell, land, whole) = (raster.describe_cell(row, col), land[index], whole[index]);
            let problem = format!(
                "{cell} holds {land} km² of land but measures {whole:.4} km². For a grid in m², add `,scale=1e-6` after its path"
            );
            return Err(Error::file(&raster.path, problem));
        }
        if self.placed.quantity == Quantity::LandShare {
            land.iter_mut().zip(whole).for_each(|(land, whole)| *land /= whole);
        }
        Ok(land)
    }
}

/// Reads people or land, which cannot be negative.
pub(super) fn read_amounts(reader: &RasterReader, spans: &[Span]) -> Result<Vec<f64>> {
    let amounts = reader.read(spans, |value| value)?;
    let Some((index, (row, col))) =
        amounts.iter().position(|&amount| amount < 0.0).and_then(|index| cells(spans).enumerate().nth(index))
    else {
        return Ok(amounts);
    };
    let (cell, amount) = (reader.raster.describe_cell(row, col), amounts[index]);
    let amount = if amount < -1e15 { format!("{amount:e}") } else { amount.to_string() };
    let problem = format!(
        "{cell} holds the negative amount {amount}. If that marks missing data, add `,nodata={amount}` after the path"
    );
    Err(Error::file(&reader.raster.path, problem))
}
