//! Where the data came from, and what was run.

use crate::base_map;
use crate::document::{Block, Table};
use crate::results::Manifest;
use crate::words::{NONE, capitalized, cell};

const METHOD: &str =
    "Methods: after Donghwan Kim (2011), Econometric Modeling of City Population Growth in Developing Countries";

pub fn blocks(manifest: &Manifest, has_map: bool) -> Vec<Block> {
    let mut blocks = Vec::new();
    if !manifest.provenance.is_empty() {
        let rows = manifest.provenance.iter().map(|(layer, nature)| vec![capitalized(layer), nature.clone()]);
        blocks.push(Table::new("", ["Layer", "What it is"], rows).text_columns([0, 1]).into());
    }
    let own = has_map.then_some(base_map::CREDIT).into_iter().chain([METHOD]).map(String::from);
    blocks
        .extend([Block::Heading("Credits".into()), Block::List(manifest.credits.iter().cloned().chain(own).collect())]);
    if !manifest.inputs.is_empty() {
        let rows = manifest.inputs.iter().map(|input| {
            let digest = input.sha256.as_ref().map_or(NONE.into(), |digest| digest.chars().take(12).collect());
            vec![input.section.clone(), input.path.clone(), cell(input.bytes.map(|bytes| bytes as f64), 0), digest]
        });
        let table = Table::new("", ["Section", "File", "Bytes", "SHA-256 begins"], rows).text_columns([0, 1, 3]);
        blocks.push(Block::Fold("Input files".into(), vec![table.into()]));
    }
    let summaries = manifest.stages.iter().map(|stage| stage.summary.trim_end()).filter(|summary| !summary.is_empty());
    let summaries: Vec<&str> = summaries.collect();
    if !summaries.is_empty() {
        let seed = manifest.seed.map(|seed| Block::Note(format!("The seed of the random numbers was {seed}.")));
        let log = [Block::Listing(summaries.join("\n"))].into_iter().chain(seed);
        blocks.push(Block::Fold("What each stage reported".into(), log.collect()));
    }
    blocks
}
