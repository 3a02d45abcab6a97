//! The configuration of `run`, read and checked before any work starts.

mod model_options;
mod schema;
mod text;
mod values;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use citygrowth_estimate::Model;
use citygrowth_forecast::growth_specification;
use citygrowth_panel::Panel;
use citygrowth_table::TableSource;
use citygrowth_zonal::Layer;

pub use self::model_options::ModelOptions;
pub use self::schema::{Config, Extents, Grids, NO_FORECAST};
pub use self::text::read_toml;
use self::values::Text;
use crate::stages::forecast::DYNAMIC;

/// A file that the command line puts in the place of the configuration's: its section, its key, and the file.
pub type Replacement = (&'static str, &'static str, TableSource);

impl Config {
    /// Paths start from `data`, or else from the configuration's folder.
    pub fn load(path: &Path, data: Option<&Path>, replacements: Vec<Replacement>) -> Result<Self> {
        let text = text::read(path)?;
        let load = || {
            let mut config: Self = text::parse(&text)?;
            config.as_written = serde_json::to_value(text::parse::<toml::Table>(&text)?)?;
            replacements.into_iter().try_for_each(|replacement| config.replace(replacement))?;
            if config.extents.as_ref().is_some_and(|extents| extents.sums.is_some()) {
                (config.grids, config.lecz, config.aridity, config.zones) = Default::default();
            }
            config.fill_in_fits();
            config.check()?;
            config.resolve_paths(data.or(path.parent()).unwrap_or(Path::new("")))?;
            anyhow::Ok(config)
        };
        load().with_context(|| path.display().to_string())
    }

    pub fn input_paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(|(_, path)| path.as_path())
    }

    /// A text with its paths given from the data folder, so that it reads the same on any machine.
    pub fn shorten(&self, text: &str) -> String {
        let base = self.base.join("").to_string_lossy().into_owned();
        if base.len() > 1 { text.replace(&base, "") } else { text.to_owned() }
    }

    fn replace(&mut self, (section, key, source): Replacement) -> Result<()> {
        let file = Text(source.at(std::path::absolute(source.path())?));
        match (section, &mut self.records, &mut self.gazetteer, &mut self.extents) {
            ("records", Some(records), ..) => records.file = file,
            ("gazetteer", _, Some(gazetteer), _) => gazetteer.overrides = Some(file),
            ("extents", .., Some(extents)) => extents.sums = Some(file),
            _ => bail!("{source} needs a [{section}] section, and there is none"),
        }
        self.as_written[section][key] = source.to_string().into();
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
            (
                self.extents.as_ref().is_some_and(|extents| extents.sums.is_none()) != self.grids.is_some(),
                "[extents] and [grids] need each other",
            ),
            (self.grids.is_none() && has_zones, "[zones] and [aridity] need [extents] and [grids]"),
            (
                self.records.is_none() && (self.gazetteer.is_some() || self.rates.is_some() || self.backtest.is_some()),
                "[gazetteer], [rates] and [backtest] need [records]",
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
        if names.iter().any(|name| name == DYNAMIC || name == NO_FORECAST) {
            bail!("`{DYNAMIC}` and `{NO_FORECAST}` cannot name a fit. Choose another `name`");
        }
        let tested = self.backtest.iter().flat_map(|backtest| backtest.models());
        for wanted in tested.chain(Some(self.forecast.model().to_owned()).filter(|model| model != NO_FORECAST)) {
            let is_usable = |options: &ModelOptions| options.by.is_none() && options.model != Some(Model::SpatialLag);
            if wanted != DYNAMIC && !self.fit_named(&wanted).is_some_and(is_usable) {
                let usable = self.fits.iter().filter(|options| is_usable(options)).map(ModelOptions::name);
                bail!(
                    "`{wanted}` names no model to forecast by. Give one of: {}",
                    usable.chain([DYNAMIC.into()]).collect::<Vec<_>>().join(", ")
                );
            }
        }
        self.forecast_settings().check().context("[forecast]")?;
        Ok(())
    }

    /// Reports every missing file at once.
    fn resolve_paths(&mut self, base: &Path) -> Result<()> {
        let crs = self.grids.as_ref().and_then(|grids| grids.crs.clone());
        let (mut paths, mut missing): (Vec<(&str, PathBuf)>, Vec<String>) = Default::default();
        let mut note = |key: &'static str, path: &Path, exists: bool| {
            paths.push((key, path.to_owned()));
            missing.extend((!exists).then(|| format!("\n  [{key}]: {}", path.display())));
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
        (self.inputs, self.base) = (paths, base.to_owned());
        Ok(())
    }
}
