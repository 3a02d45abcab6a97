use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::{Error, Rule};

/// A grid or vector file, with the options that say how to read it.
///
/// Written as `PATH[,KEY=VALUE]...[@RULE]`, for example `aridity.tif,scale=0.0001@(0.2,0.5]`.
///
/// | Key | Meaning |
/// |---|---|
/// | `band` | The band to read, from 1 |
/// | `layer` | The vector layer, or the NetCDF variable |
/// | `crs` | The coordinate system, in place of the file's own |
/// | `nodata` | A value that means missing, beside the file's own; may repeat |
/// | `missing` | The value to give to nodata cells |
/// | `scale` | A factor applied after the file's own scale and offset |
/// | `encoding` | The code page of a shapefile's attributes |
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layer {
    path: PathBuf,
    written_options: String,
    pub(crate) band: Option<usize>,
    pub(crate) name: Option<String>,
    pub(crate) crs: Option<String>,
    pub(crate) fallback_crs: Option<String>,
    pub(crate) nodata: Vec<f64>,
    pub(crate) missing: Option<f64>,
    pub(crate) scale: Option<f64>,
    pub(crate) encoding: Option<String>,
    pub(crate) rule: Option<Rule>,
}

impl Layer {
    /// A path with no options. It may lead into a zip file: `grids.zip/people.tif`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// The file's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file or folder on disk that holds the layer, if there is one.
    pub fn file(&self) -> Option<&Path> {
        let found = self.path.ancestors().find(|path| path.exists())?;
        (found == self.path || found.is_file()).then_some(found)
    }

    /// The same options for a file at another path.
    #[must_use]
    pub fn at(&self, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..self.clone() }
    }

    /// The same layer under another rule.
    #[must_use]
    pub fn with_rule(&self, rule: Rule) -> Self {
        Self { rule: Some(rule), ..self.clone() }
    }

    /// The same layer, taken to be in `crs` if its file names no coordinate system.
    #[must_use]
    pub fn assuming_crs(&self, crs: Option<&str>) -> Self {
        Self { fallback_crs: crs.map(str::to_owned), ..self.clone() }
    }

    /// The rule given after `@`.
    pub fn rule(&self) -> Option<&Rule> {
        self.rule.as_ref()
    }

    /// What determines the cell values, so that zones on one grid can share a reading.
    pub(crate) fn values(&self) -> Self {
        let outside = self.rule.as_ref().is_some_and(Rule::takes_nodata_as_outside).then_some(0.0);
        Self { rule: None, missing: self.missing.or(outside), ..self.clone() }
    }

    /// A land mask's nodata is sea.
    pub(crate) fn as_land_mask(&self) -> Self {
        Self { missing: self.missing.or(Some(0.0)), ..self.clone() }
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let refuse = |expected: &str| Error::Setting(format!("`{key}={value}` is not understood: give {expected}"));
        let number = || value.parse::<f64>().ok().filter(|number| number.is_finite()).ok_or_else(|| refuse("a number"));
        match key {
            "band" => {
                self.band = Some(value.parse().ok().filter(|&band| band > 0).ok_or_else(|| refuse("a number from 1"))?)
            }
            "layer" => self.name = Some(value.to_owned()),
            "crs" => self.crs = Some(value.to_owned()),
            "nodata" => self.nodata.push(number()?),
            "missing" => self.missing = Some(number()?),
            "scale" => self.scale = Some(number()?),
            "encoding" => self.encoding = Some(value.to_owned()),
            _ => return Err(refuse("band, layer, crs, nodata, missing, scale or encoding before the `=`")),
        }
        Ok(())
    }
}

impl FromStr for Layer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut layer = Self::default();
        let mut file = text;
        if let Some((before, rule)) = text.rsplit_once('@')
            && !rule.contains(['/', '\\'])
            && !Path::new(text).exists()
        {
            layer.rule = Some(rule.parse()?);
            file = before;
        }
        let mut path = file;
        while let Some((before, option)) = path.rsplit_once(',')
            && let Some((key, value)) = option.split_once('=')
            && !Path::new(path).exists()
        {
            layer.set(key.trim(), value.trim())?;
            path = before;
        }
        layer.written_options = file[path.len()..].to_owned();
        layer.path = path.into();
        Ok(layer)
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.path.display(), self.written_options)?;
        self.rule.as_ref().map_or(Ok(()), |rule| write!(formatter, "@{rule}"))
    }
}
