//! The cells under a shard's own outlines, to which its neighbours are cut so that no others are read.

use super::batch::Run;
use crate::grid::Span;

/// In order, and apart from each other.
pub(super) struct OwnCells(Vec<Span>);

impl OwnCells {
    pub fn new(runs: &[Run]) -> Self {
        let mut spans: Vec<Span> = runs.iter().map(|run| run.span).collect();
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let joins = next.row == kept.row && next.col <= kept.end();
            if joins {
                kept.len = kept.len.max(next.end() - kept.col);
            }
            joins
        });
        Self(spans)
    }

    pub fn within(&self, span: Span) -> impl Iterator<Item = Span> {
        let first = self.0.partition_point(|own| (own.row, own.end()) <= (span.row, span.col));
        self.0[first..].iter().take_while(move |own| own.row == span.row && own.col < span.end()).map(move |own| {
            let col = own.col.max(span.col);
            Span { row: span.row, col, len: own.end().min(span.end()) - col }
        })
    }
}
