//! The configuration of `run`, read and checked before any work starts.

mod model_options;
mod schema;
mod values;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use citygrowth_estimate::Model;
use citygrowth_forecast::growth_specification;
use citygrowth_panel::Panel;
use citygrowth_table::{TableSource, closest_name};
use citygrowth_zonal::Layer;

pub use self::model_options::ModelOptions;
pub use self::schema::{Config, Extents, Grids, Records};
use self::values::Text;

impl Config {
    /// Paths start from `data`, or else from the configuration's folder.
    pub fn load(path: &Path, data: Option<&Path>) -> Result<Self> {
        let load = || {
            let text =
                std::fs::read_to_string(path).map_err(|cause| anyhow!("cannot be read ({cause}). Check the path"))?;
            let text = text.trim_start_matches('\u{feff}');
            let mut config: Self = toml::from_str(text).map_err(|error| explain(&error, text))?;
            config.fill_in_fits();
            config.check()?;
            config.resolve_paths(data.or(path.parent()).unwrap_or(Path::new("")))?;
            anyhow::Ok(config)
        };
        load().with_context(|| path.display().to_string())
    }

    pub fn set_overrides(&mut self, overrides: TableSource) -> Result<()> {
        let gazetteer =
            self.gazetteer.as_mut().context("overrides are about links, and the configuration has no [gazetteer]")?;
        self.input_paths.push(overrides.path().to_owned());
        gazetteer.overrides = Some(Text(overrides));
        Ok(())
    }

    fn fill_in_fits(&mut self) {
        if self.fits.is_empty() {
            self.fits = [Model::Pooled, Model::FixedEffects, Model::RandomEffects].map(ModelOptions::of).into();
        }
    }

    fn check(&self) -> Result<()> {
        let grid = |has: fn(&Grids) -> bool| self.grids.as_ref().is_some_and(has);
        let has_zones = !self.zones.is_empty() || self.aridity.is_some();
        for (is_wrong, problem) in [
            (
                self.records.is_none() && self.extents.is_none(),
                "there is nothing to do. Give [records], or [extents] and [grids]",
            ),
            (self.extents.is_some() != self.grids.is_some(), "[extents] and [grids] need each other"),
            (self.grids.is_none() && has_zones, "[zones] and [aridity] need [extents] and [grids]"),
            (
                self.records.is_none() && (self.gazetteer.is_some() || self.rates.is_some()),
                "[gazetteer] and [rates] need [records]",
            ),
            (
                self.lecz.is_some() && !grid(|grids| grids.elevation.is_some() && grids.land.is_some()),
                "[lecz] needs `elevation` and `land` in [grids]",
            ),
            (
                self.lecz.is_some() && self.zones.contains_key("lecz"),
                "the LECZ is both derived by [lecz] and given in [zones]. Keep one",
            ),
            (
                self.extents.as_ref().is_some_and(|extents| !(0.0..=1000.0).contains(&extents.within_km)),
                "`within_km` in [extents] must be 0 to 1000",
            ),
        ] {
            if is_wrong {
                bail!("{problem}");
            }
        }
        self.weights.scheme().context("[weights]")?;
        for (number, options) in (1..).zip(&self.fits) {
            let without_data = |formula, model| {
                Ok(growth_specification(&[], &Panel::build(&[], &Default::default()), formula, model)?)
            };
            self.specify(options, without_data).with_context(|| format!("[[fit]] number {number}"))?;
        }
        let names: Vec<String> = self.fits.iter().map(ModelOptions::name).collect();
        if let Some(name) =
            names.iter().enumerate().find(|(index, name)| names[..*index].contains(name)).map(|(_, name)| name)
        {
            bail!("two fits are called `{name}`. Give each [[fit]] its own `name`");
        }
        if let Some(name) =
            names.iter().find(|name| name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)))
        {
            bail!("the fit `{name}` cannot name a file. Use letters, digits, `-` and `_`");
        }
        if let Some(wanted) = self.forecast.model.as_ref().filter(|wanted| !names.contains(wanted)) {
            bail!("`model = \"{wanted}\"` in [forecast] names no fit. The fits are: {}", names.join(", "));
        }
        self.forecast_settings().check().context("[forecast]")?;
        Ok(())
    }

    /// Reports every missing file at once.
    fn resolve_paths(&mut self, base: &Path) -> Result<()> {
        let crs = self.grids.as_ref().and_then(|grids| grids.crs.clone());
        let (mut paths, mut missing): (Vec<PathBuf>, Vec<String>) = Default::default();
        let mut note = |key: &str, path: &Path, exists: bool| {
            paths.push(path.to_owned());
            missing.extend((!exists).then(|| format!("\n  {key}: {}", path.display())));
        };
        for (key, Text(table)) in self.tables_mut() {
            *table = table.at(base.join(table.path()));
            note(key, table.path(), table.path().exists());
        }
        for (key, Text(layer)) in self.layers_mut() {
            *layer = Layer::at(layer, base.join(layer.path())).assuming_crs(crs.as_deref());
            note(key, layer.path(), layer.file().is_some());
        }
        if !missing.is_empty() {
            missing.dedup();
            bail!(
                "{} file(s) do not exist. Correct their paths, or give their folder with `--data`:{}",
                missing.len(),
                missing.concat()
            );
        }
        self.input_paths = paths;
        Ok(())
    }
}

/// Adds the line, and for an unknown key the known one that it most resembles.
fn explain(error: &toml::de::Error, text: &str) -> anyhow::Error {
    let line =
        error.span().map_or(String::new(), |span| format!("line {}: ", text[..span.start].matches('\n').count() + 1));
    let quoted: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
    match quoted.split_first().filter(|_| error.message().starts_with("unknown field")) {
        Some((key, known)) => match closest_name(key, known.iter().copied()) {
            Some(closest) => anyhow!("{line}unknown key `{key}`. Did you mean `{closest}`?"),
            None => anyhow!("{line}unknown key `{key}`. The keys here are: {}", known.join(", ")),
        },
        None => anyhow!("{line}{}", error.message().replace("missing field", "missing key")),
    }
}
