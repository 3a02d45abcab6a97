//! Reads scattered runs of cells, decoding each block that they touch once.

use gdal::Dataset;
use gdal::errors::Result as GdalResult;
use gdal::raster::{GdalDataType, GdalType, RasterBand};

use super::raster::Raster;
use super::{Kind, open_named, take_fault};
use crate::grid::{Span, cell_count};
use crate::{Error, Result};

/// One thread's handle on a [`Raster`].
pub(crate) struct RasterReader<'a> {
    pub raster: &'a Raster,
    dataset: Dataset,
}

/// The part of a span that lies in one block.
struct Piece {
    block: (i32, i32),
    in_block: usize,
    in_output: usize,
    len: usize,
}

impl<'a> RasterReader<'a> {
    pub fn new(raster: &'a Raster) -> Result<Self> {
        let dataset = open_named(&raster.gdal_name, Kind::Raster, None);
        Ok(Self { raster, dataset: dataset.map_err(|cause| Error::damaged(&raster.path, cause))? })
    }

    /// The cells of `spans` in order, each through `convert`, which gets NaN for a missing one.
    pub fn read<T: Copy>(&self, spans: &[Span], convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
        let mut values = vec![convert(f64::NAN); cell_count(spans)];
        let pieces = self.pieces(spans);
        take_fault(&self.raster.path).ok();
        let read = self.dataset.rasterband(self.raster.band).and_then(|band| {
            let mut in_blocks = pieces.chunk_by(|a, b| a.block == b.block);
            in_blocks.try_for_each(|pieces| self.copy_block(&band, pieces, &convert, &mut values))
        });
        // A VRT reports a source that it cannot read, and yet returns zeros for it.
        take_fault(&self.raster.path)?;
        read.map_err(|cause| Error::damaged(&self.raster.path, cause))?;
        Ok(values)
    }

    fn pieces(&self, spans: &[Span]) -> Vec<Piece> {
        let Raster { grid, block_width, block_height, .. } = self.raster;
        let mut pieces = Vec::with_capacity(spans.len());
        let mut start = 0;
        for span in spans {
            let (mut col, end) = (span.col.max(0), span.end().min(grid.x.count));
            while col < end && (0..grid.y.count).contains(&span.row) {
                let len = (block_width - col % block_width).min(end - col);
                pieces.push(Piece {
                    block: (span.row / block_height, col / block_width),
                    in_block: (span.row % block_height) as usize * *block_width as usize + (col % block_width) as usize,
                    in_output: start + (col - span.col) as usize,
                    len: len as usize,
                });
                col += len;
            }
            start += span.len as usize;
        }
        pieces.sort_by_key(|piece| piece.block);
        pieces
    }

    fn copy_block<T: Copy>(
        &self,
        band: &RasterBand,
        pieces: &[Piece],
        convert: &impl Fn(f64) -> T,
        values: &mut [T],
    ) -> GdalResult<()> {
        let (row, col) = pieces[0].block;
        let index = (col as usize, row as usize);
        let decode = |stored: f64| convert(self.raster.decoding.apply(stored));
        match self.raster.cell_type {
            GdalDataType::UInt8 if self.raster.signed_bytes => {
                copy(band.read_block::<u8>(index)?.data(), pieces, values, |byte| decode(byte.cast_signed().into()));
            }
            GdalDataType::UInt8 => copy_native::<u8, T>(band, index, pieces, values, decode)?,
            GdalDataType::Int16 => copy_native::<i16, T>(band, index, pieces, values, decode)?,
            GdalDataType::UInt16 => copy_native::<u16, T>(band, index, pieces, values, decode)?,
            GdalDataType::Int32 => copy_native::<i32, T>(band, index, pieces, values, decode)?,
            GdalDataType::UInt32 => copy_native::<u32, T>(band, index, pieces, values, decode)?,
            GdalDataType::Float32 => copy_native::<f32, T>(band, index, pieces, values, decode)?,
            GdalDataType::Float64 => copy_native::<f64, T>(band, index, pieces, values, decode)?,
            _ => copy(&self.read_as_block::<f64>(band, index)?, pieces, values, decode),
        }
        if self.raster.masked {
            let mask = self.read_as_block::<u8>(&band.open_mask_band()?, index)?;
            for piece in pieces {
                let cells = values[piece.in_output..].iter_mut().zip(&mask[piece.in_block..][..piece.len]);
                cells
                    .filter(|(_, valid)| **valid == 0)
                    .for_each(|(value, _)| *value = convert(self.raster.decoding.missing));
            }
        }
        Ok(())
    }

    /// A block's window of a band whose own type or blocks differ, padded at the grid's edge.
    fn read_as_block<S: Copy + Default + GdalType>(
        &self,
        band: &RasterBand,
        index: (usize, usize),
    ) -> GdalResult<Vec<S>> {
        let (width, height) = (self.raster.block_width as usize, self.raster.block_height as usize);
        let (left, top) = (index.0 * width, index.1 * height);
        let size = (width.min(band.x_size() - left), height.min(band.y_size() - top));
        let window = band.read_as::<S>((left as isize, top as isize), size, size, None)?;
        let mut block = vec![S::default(); width * height];
        for (to, from) in block.chunks_mut(width).zip(window.data().chunks(size.0)) {
            to[..size.0].copy_from_slice(from);
        }
        Ok(block)
    }
}

fn copy_native<S: Copy + GdalType + Into<f64>, T>(
    band: &RasterBand,
    index: (usize, usize),
    pieces: &[Piece],
    values: &mut [T],
    decode: impl Fn(f64) -> T,
) -> GdalResult<()> {
    copy(band.read_block::<S>(index)?.data(), pieces, values, |stored| decode(stored.into()));
    Ok(())
}

fn copy<S: Copy, T>(block: &[S], pieces: &[Piece], values: &mut [T], decode: impl Fn(S) -> T) {
    for piece in pieces {
        let stored = &block[piece.in_block..][..piece.len];
        values[piece.in_output..].iter_mut().zip(stored).for_each(|(value, &stored)| *value = decode(stored));
    }
}
