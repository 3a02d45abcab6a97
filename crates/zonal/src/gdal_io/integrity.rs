//! Damage that GDAL passes over: wrong checksums in archives, and grids whose lost end it reads as zeros.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use gdal::{Dataset, Metadata};

use super::ffi::VirtualFile;
use crate::{Error, Result};

/// Checks a gzip file, or the members of a zip file that belong with `member`, against their checksums.
pub(super) fn check_archive(archive: &Path, member: Option<&Path>) -> Result<()> {
    // A layer is opened several times, and unpacking it is slow.
    type Checked = (PathBuf, Option<PathBuf>, u64, Option<SystemTime>);
    static SOUND: Mutex<Vec<Checked>> = Mutex::new(Vec::new());
    let check = || -> io::Result<()> {
        let file = File::open(archive)?;
        let metadata = file.metadata()?;
        let checked = (archive.to_owned(), member.map(Path::to_owned), metadata.len(), metadata.modified().ok());
        let sound = || SOUND.lock().unwrap_or_else(PoisonError::into_inner);
        if sound().contains(&checked) {
            return Ok(());
        }
        match member {
            Some(member) => unpack_members(file, member)?,
            None => drop(io::copy(&mut flate2::read::MultiGzDecoder::new(file), &mut io::sink())?),
        }
        sound().push(checked);
        Ok(())
    };
    check().map_err(|cause| Error::damaged(archive, cause))
}

/// Those with the member's stem, or everything beside it if it is made of other files.
fn unpack_members(file: File, member: &Path) -> io::Result<()> {
    let stands_alone = member.extension().is_some_and(|ending| ending != "vrt" && ending != "adf" && ending != "gdb");
    let start = if stands_alone { member.with_extension("") } else { member.with_file_name("") };
    let mut archive = zip::ZipArchive::new(BufReader::new(file))?;
    let headers = (0..archive.len())
        .map(|index| archive.by_index_raw(index).map(|member| [member.header_start(), member.central_header_start()]));
    let headers: Vec<[u64; 2]> = headers.collect::<std::result::Result<_, _>>()?;
    let names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
    for name in names.iter().filter(|name| name.starts_with(&*start.to_string_lossy())) {
        match archive.by_name(name) {
            // GDAL unpacks Deflate64 too, which Windows uses for large files.
            Err(zip::result::ZipError::CompressionMethodNotSupported(_)) => {}
            packed => drop(io::copy(&mut packed?, &mut io::sink())?),
        }
    }
    // No checksum covers a name, and a shapefile whose .dbf has lost its name would just have no fields.
    let mut file = archive.into_inner();
    for [local, central] in headers {
        if name_at(&mut file, local + 26, local + 30)? != name_at(&mut file, central + 28, central + 46)? {
            return Err(io::Error::other("its list of files does not match them"));
        }
    }
    Ok(())
}

/// A member's name, from the places in a zip header of its length and of its text.
fn name_at(file: &mut BufReader<File>, length_place: u64, text_place: u64) -> io::Result<Vec<u8>> {
    let mut length = [0; 2];
    file.seek(SeekFrom::Start(length_place)).and_then(|_| file.read_exact(&mut length))?;
    let mut name = vec![0; u16::from_le_bytes(length).into()];
    file.seek(SeekFrom::Start(text_place)).and_then(|_| file.read_exact(&mut name))?;
    // Old archivers on Windows spell folders and accents differently in the two headers.
    name.retain(|byte| byte.is_ascii() && !b"/\\".contains(byte));
    Ok(name)
}

/// Refuses an ENVI or classic NetCDF file that is shorter than its header says.
pub(super) fn check_length(path: &Path, gdal_name: &str, dataset: &Dataset) -> Result<()> {
    const MOST_HEADER_BYTES: usize = 1 << 20;
    let needed = match dataset.driver().short_name().as_str() {
        "ENVI" => envi_length(dataset),
        "netCDF" => VirtualFile::open(gdal_name).and_then(|mut file| netcdf_length(&file.read(MOST_HEADER_BYTES))),
        _ => None,
    };
    match needed.and_then(|needed| Some((needed, VirtualFile::open(gdal_name)?.into_size()))) {
        Some((needed, size)) if size < needed => {
            Err(Error::damaged(path, format!("it has {size} of the {needed} bytes that its header describes")))
        }
        _ => Ok(()),
    }
}

fn envi_length(dataset: &Dataset) -> Option<u64> {
    let number = |key: &str| dataset.metadata_item(key, "ENVI").and_then(|text| text.parse::<u64>().ok()).unwrap_or(0);
    let (columns, rows) = dataset.raster_size();
    let cell_bytes = usize::from(dataset.rasterband(1).ok()?.band_type().bytes());
    let bytes = [columns, rows, dataset.raster_count(), cell_bytes].map(|factor| factor as u64);
    (number("file_compression") == 0)
        .then(|| bytes.into_iter().fold(1, u64::saturating_mul).saturating_add(number("header_offset")))
}

/// Where the last variable ends. NetCDF-4 has another header, and HDF5 checks its length.
fn netcdf_length(bytes: &[u8]) -> Option<u64> {
    let [b'C', b'D', b'F', version @ (1 | 2), rest @ ..] = bytes else { return None };
    let mut header = NetcdfHeader(rest);
    let records = header.number().filter(|&records| records != u64::from(u32::MAX))?;
    let dimensions = header.list(|header| header.number())?;
    header.skip_attributes()?;
    let variables = header.list(|header| {
        let lengths: Vec<u64> =
            (0..header.number()?).map(|_| dimensions.get(header.number()? as usize).copied()).collect::<Option<_>>()?;
        header.skip_attributes()?;
        // The record dimension has length 0.
        let size = lengths.iter().try_fold(header.value_bytes()?, |size, &length| size.checked_mul(length.max(1)))?;
        header.number()?;
        let start = if *version == 1 { header.number()? } else { header.number()? << 32 | header.number()? };
        Some((start.checked_add(size)?, (lengths.first() == Some(&0)).then_some(size)))
    })?;
    let record_bytes = match variables.iter().filter_map(|variable| variable.1).collect::<Vec<_>>()[..] {
        [only] => only,
        ref sizes => sizes.iter().fold(0, |sum: u64, size| sum.saturating_add(size.div_ceil(4).saturating_mul(4))),
    };
    let end = |&(first_end, in_record): &(u64, Option<u64>)| match in_record {
        Some(_) => Some(first_end.saturating_add(records.checked_sub(1)?.saturating_mul(record_bytes))),
        None => Some(first_end),
    };
    variables.iter().filter_map(end).max()
}

struct NetcdfHeader<'a>(&'a [u8]);

impl NetcdfHeader<'_> {
    fn number(&mut self) -> Option<u64> {
        let (number, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u32::from_be_bytes(*number).into())
    }

    fn value_bytes(&mut self) -> Option<u64> {
        [0, 1, 1, 2, 4, 4, 8].get(self.number()? as usize).copied()
    }

    fn skip_values(&mut self, value_bytes: u64) -> Option<()> {
        let length = (self.number()? * value_bytes).next_multiple_of(4);
        self.0 = self.0.get(length as usize..)?;
        Some(())
    }

    /// A tag, a count, then that many named items.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.number()?;
        (0..self.number()?).map(|_| self.skip_values(1).and_then(|()| item(self))).collect()
    }

    fn skip_attributes(&mut self) -> Option<()> {
        self.list(|header| header.value_bytes().and_then(|bytes| header.skip_values(bytes))).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::netcdf_length;

    #[test]
    fn the_records_of_netcdf_variables_are_interleaved_and_padded() {
        let name = u32::from_be_bytes(*b"a\0\0\0");
        let short_variable = |start: u32| [1, name, 2, 0, 1, 0, 0, 3, 8, start];
        // Five records, each of two variables with three 16-bit values.
        let opening = [u32::from_be_bytes(*b"CDF\x01"), 5, 10, 2, 1, name, 0, 1, name, 3, 0, 0, 11, 2];
        let words = [&opening[..], &short_variable(200), &short_variable(208)].concat();
        let header: Vec<u8> = words.into_iter().flat_map(u32::to_be_bytes).collect();
        assert_eq!(netcdf_length(&header), Some(208 + 4 * 16 + 6));
        assert_eq!(netcdf_length(&header[..100]), None);
    }
}
